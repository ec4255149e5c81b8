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

        Assert.EndsWith($"proven within {shown} (tolerance 0.1).", Assert.Single(SplineSummary.Lines(input, result, 0.1)));
    }
}
