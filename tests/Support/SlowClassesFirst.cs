using System.Text.RegularExpressions;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(CurveSwarm.Tests.SlowClassesFirst))]

namespace CurveSwarm.Tests;

/// <summary>The tests of a class run in turn, so a slow class that began last would leave the other cores idle.</summary>
public sealed partial class SlowClassesFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection => [.. testCollections.OrderBy(each => !Slow().IsMatch(each.TestCollectionDisplayName))];

    [GeneratedRegex("Conformance|Resident|Workspace|Mpi|Process|ManyThread|Tiling|FitProperty|FixedCount")]
    private static partial Regex Slow();
}
