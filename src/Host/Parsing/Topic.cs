namespace CurveSwarm.Host;

/// <summary>A heading of the help. Every command and every option names one where it is declared.</summary>
internal sealed class Topic(string heading)
{
    public static readonly Topic FewerControls = new("Curves and surfaces with fewer controls (the points that shape them)");
    public static readonly Topic SmallerDrawings = new("Smaller drawings and toolpaths");
    public static readonly Topic Formulas = new("Your own formulas");
    public static readonly Topic Swarms = new("Swarms (optimizers that move a population of candidates) and speed");
    public static readonly Topic OtherCommands = new("Converting, modelling and drawing");

    public static readonly Topic Common = new("Common options");
    public static readonly Topic Result = new("The form of the result");
    public static readonly Topic Method = new("How to fit");
    public static readonly Topic Picture = new("What to draw");
    public static readonly Topic Input = new("Reading the input");
    public static readonly Topic Output = new("Writing the result");
    public static readonly Topic GCode = new("G-code, as in -o part.nc");
    public static readonly Topic Search = new("Searching with a swarm (a population of candidate results)");
    public static readonly Topic LongSearch = new("Stopping, resuming and spreading a swarm's search");
    public static readonly Topic Hardware = new("Threads and devices");
    public static readonly Topic Diagnostics = new("Looking inside");

    /// <summary>In the order of the help: what most people need comes first.</summary>
    public static Topic[] All =>
    [
        FewerControls, SmallerDrawings, Formulas, Swarms, OtherCommands,
        Common, Result, Method, Picture, Input, Output, GCode, Search, LongSearch, Hardware, Diagnostics,
    ];

    public string Heading => heading;
}
