using CurveSwarm.Geometry;
using OxyPlot;

namespace CurveSwarm.Host;

// The axes of a projected scene: the three far walls of the subject's box, ruled and labelled.
internal sealed partial class Scene
{
    private void DrawWalls()
    {
        Disk low = new(_subject.Min), high = new(_subject.Max), eye = new(_view.Eye), far = default, near = default;
        for (int axis = 0; axis < 3; axis++)
        {
            far = far.With(axis, eye[axis] > 0 ? low[axis] : high[axis]);
            near = near.With(axis, eye[axis] > 0 ? high[axis] : low[axis]);
        }

        for (int axis = 0; axis < 3; axis++)
        {
            int a = (axis + 1) % 3;
            int b = (axis + 2) % 3;
            Disk[] wall = [far, far.With(a, near[a]), near.With(axis, far[axis]), far.With(b, near[b])];
            Facet(wall.Select(corner => corner.Centre), Ink.Grid.Faded(0.3), new Pen(Ink.Frame, 0.8));
        }

        double step = Scales.Step(Size, _isThumbnail ? 3 : 9);
        for (int axis = 0; axis < 3; axis++)
        {
            // x and y are labelled along the near edges of the floor, and z up the wall's edge that is farthest left.
            int a = (axis + 1) % 3;
            int b = (axis + 2) % 3;
            Disk first = far.With(a, near[a]), second = far.With(b, near[b]);
            Disk edge = axis == 0 || (axis == 2 && _view.Project(first).X < _view.Project(second).X) ? first : second;
            bool isEndOn = Math.Abs(eye[axis]) > 0.97;
            foreach (double tick in isEndOn ? [] : Scales.Ticks(low[axis], high[axis], step))
            {
                Polyline([first.With(axis, tick).Centre, far.With(axis, tick).Centre, second.With(axis, tick).Centre],
                    new Pen(Ink.Frame.Faded(0.4), 0.7));
                Caption(edge.With(axis, tick), axis, 15, Scales.Label(tick, step), Ink.Muted);
            }

            Caption(edge.With(axis, (low[axis] + high[axis]) / 2), axis, 36, isEndOn ? "" : "xyz"[axis..(axis + 1)], Ink.Text);
        }
    }

    /// <summary>Text a number of pixels outside an edge of the box that runs along an axis.</summary>
    private void Caption(Disk at, int axis, double pixels, string text, OxyColor colour)
    {
        Disk along = _view.Project(default(Disk).With(axis, 1));
        Vec3 outwards = new Vec3(-along.Y, along.X).Normalized();
        outwards *= outwards.Dot(_view.Project(at - new Disk((_subject.Min + _subject.Max) / 2)).Centre) < 0 ? -pixels : pixels;
        Mark((canvas, place) =>
            canvas.Label(place(_view.Project(at.Centre)) + new ScreenVector(outwards.X, -outwards.Y), text, colour));
    }
}
