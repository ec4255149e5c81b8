using CurveSwarm.Geometry;

namespace CurveSwarm.Formats;

/// <summary>What an element takes over from those around it. Its layer is the outermost group that has a name.</summary>
internal readonly record struct GraphicsState(
    Affine Map, Vec3 Viewport, SvgLook Look, string? Layer = null, bool IsVisible = true,
    bool IsViewportGuessed = false, bool HasStyledGeometry = false)
{
    /// <summary>The state inside a nested drawing or a symbol, whose size the element that uses it may set.</summary>
    public GraphicsState InViewport(SvgElement element, SvgElement? use)
    {
        var size = new Vec3(
            SvgCoordinates.Length(use?["width"] ?? element["width"], Viewport.X, Look.FontSize) ?? Viewport.X,
            SvgCoordinates.Length(use?["height"] ?? element["height"], Viewport.Y, Look.FontSize) ?? Viewport.Y);
        BoundingBox? view = SvgCoordinates.ViewBox(element);
        Affine fit = view is null ? Affine.Identity : SvgCoordinates.Fit(view.Value, size, element);
        return this with
        {
            Map = Map * (Offset(element) * fit),
            Viewport = view?.Size ?? size,
            IsViewportGuessed = IsViewportGuessed && view is null,
        };
    }

    /// <summary>The move to an element's x and y.</summary>
    public Affine Offset(SvgElement element) => Affine.Move(new(
        SvgCoordinates.Length(element["x"], Viewport.X, Look.FontSize) ?? 0,
        SvgCoordinates.Length(element["y"], Viewport.Y, Look.FontSize) ?? 0));
}
