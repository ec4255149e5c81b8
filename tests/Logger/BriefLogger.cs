using System.Collections.Concurrent;
using Microsoft.VisualStudio.TestPlatform.ObjectModel;
using Microsoft.VisualStudio.TestPlatform.ObjectModel.Client;

namespace CurveSwarm.Tests;

/// <summary>Makes <c>dotnet test</c> print each failure in full, and one line for all that it skipped.</summary>
[FriendlyName("brief")]
[ExtensionUri("logger://CurveSwarm/Brief")]
public sealed class BriefLogger : ITestLogger
{
    private readonly ConcurrentQueue<string> _reasons = new();

    /// <inheritdoc/>
    public void Initialize(TestLoggerEvents events, string testRunDirectory)
    {
        events.TestResult += (_, report) => Record(report.Result);
        events.TestRunComplete += (_, _) => PrintSkips();
    }

    private static string Need(string reason) => reason.Replace("This needs ", "", StringComparison.Ordinal).Trim().TrimEnd('.');

    private void Record(TestResult result)
    {
        if (result.Outcome == TestOutcome.Skipped)
        {
            _reasons.Enqueue(result.ErrorMessage ?? "no stated reason");
        }
        else if (result.Outcome == TestOutcome.Failed)
        {
            string output = string.Concat(result.Messages.Select(message => message.Text));
            Console.WriteLine($"Failed {result.DisplayName}\n{result.ErrorMessage}\n{result.ErrorStackTrace}\n{output}");
        }
    }

    private void PrintSkips()
    {
        if (!_reasons.IsEmpty)
        {
            IEnumerable<string> needs = _reasons.CountBy(Need)
                .OrderByDescending(need => need.Value).ThenBy(need => need.Key, StringComparer.Ordinal)
                .Select(need => $"{need.Key} ({need.Value})");
            Console.WriteLine($"Skipped {_reasons.Count} of the tests, for want of: {string.Join(", ", needs)}.");
        }
    }
}
