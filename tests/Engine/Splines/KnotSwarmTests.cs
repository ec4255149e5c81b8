using CurveSwarm.Geometry;
using CurveSwarm.Simplification;
using CurveSwarm.Splines;

namespace CurveSwarm.Tests;

public class KnotSwarmTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_warnings_of_its_search_are_passed_on(bool isSpoilt)
    {
        var search = new SearchOptions { Optimizer = "de", Population = 5, Generations = 1 };
        var options = new SplineOptions { Tolerance = 0.01, Search = search };
        Segment curve = Segment.Bezier(new Vec3(0, 0), new Vec3(1, 5), new Vec3(3, -5), new Vec3(4, 5), new Vec3(6, 0));
        var goal = new Goal(new(curve), options.Outline, CancellationToken.None);
        var trace = new Trace([Outline.Whole(curve, goal)], isLoop: false, goal);
        var run = new Run(trace, goal, options, new(curve.Controls[0]), new(curve.Controls[^1]));
        Draft draft = FirstDrafts.ByHalving(run, mostSpans: 100)!;
        Window window = Windows.Open(draft, draft.FirstSpan, draft.Nodes.Count, out _);
        if (isSpoilt)
        {
            window.Controls[2] = new Disk(double.NaN, 0);
            window.Update();
        }

        List<string> warnings = [];
        KnotSwarm.Fewer(window, warnings);

        Assert.Equal(isSpoilt, warnings.Exists(warning => warning.Contains("NaN or infinite")));
    }
}
