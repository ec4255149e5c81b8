using CurveSwarm.Host;

namespace CurveSwarm.Tests;

public class SplineSummaryTests
{
    [Theory]
    [InlineData(0.0123441, "0.01235")]
    [InlineData(0.099999, "0.1")]
    public void A_summary_never_rounds_a_proven_bound_down(double bound, string shown)
    {
        var input = new CurveDocument([Examples.Hook]);
        var result = new CurveDocument([Examples.Hook with { Report = new() { SegmentsBefore = 2, DistanceBound = bound } }]);

        string line = Assert.Single(SplineSummary.Lines(input, result, 0.1, ShownUnit.None));
        Assert.EndsWith($"proven within {shown} (tolerance 0.1).", line);
    }

    [Theory]
    [InlineData("step/solid.step", true, false, true)]
    [InlineData("splines/assembly.step", false, true, true)]
    [InlineData("step/metres.step", false, false, false)]
    public void A_summary_says_what_was_lost_and_added(string fixture, bool wasSolid, bool wasTrimmed, bool hasGrown)
    {
        string summary = Tool.Run("spline", Repository.File("tests/Fixtures/" + fixture), "--tolerance", "0.01").Output;
        Assert.Equal(
            (wasSolid, wasTrimmed, hasGrown),
            (summary.Contains("is no solid"), summary.Contains("trimming of 1 face"), summary.Contains("controls rose")));
    }
}
