namespace CurveSwarm;

/// <summary>The file formats. docs/formats.md lists what each holds.</summary>
public enum CurveFormat
{
    /// <summary>The curve file (.json), which holds every family and report exactly.</summary>
    Json,

    /// <summary>Scalable Vector Graphics (.svg, or .svgz with gzip).</summary>
    Svg,

    /// <summary>DXF (.dxf). The binary form can only be read.</summary>
    Dxf,

    /// <summary>
    /// A table of points (.csv). Reading finds the separator, so it also takes .tsv, .txt and airfoil .dat files.
    /// </summary>
    Csv,

    /// <summary>G-code (.nc, .gcode, .ngc, .tap), which can only be written.</summary>
    GCode,

    /// <summary>A Wavefront mesh of the surfaces (.obj), which can only be written.</summary>
    Obj,

    /// <summary>A binary STL mesh of the surfaces (.stl), which can only be written.</summary>
    Stl,

    /// <summary>STEP (.step, .stp), as in ISO 10303-21: curves and untrimmed surfaces.</summary>
    Step,
}
