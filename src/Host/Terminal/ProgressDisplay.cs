using System.Diagnostics;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>
/// Shows progress on standard error: a live bar on a terminal, and a plain line now and then anywhere else. A quick job shows
/// nothing. Safe to call from any thread. Disposing it clears the bar.
/// </summary>
internal sealed class ProgressDisplay(Terminal terminal, string task) : IDisposable
{
    private const int BarCells = 24;

    private readonly Lock _gate = new();
    private readonly long _start = Stopwatch.GetTimestamp();
    private double _nextSeconds = terminal.IsInteractive ? 0.25 : 2;
    private int _shownWidth;

    /// <param name="share">How much is done, from 0 to 1, or null if the end cannot be foreseen.</param>
    /// <param name="best">The best error so far, if there is one.</param>
    public void Report(double? share, double? best = null)
    {
        double seconds = Stopwatch.GetElapsedTime(_start).TotalSeconds;
        if (seconds < _nextSeconds || !_gate.TryEnter())
        {
            return;
        }

        try
        {
            // Lines in a log grow further apart, so that a run of days still writes few.
            _nextSeconds = seconds + (terminal.IsInteractive ? 0.1 : Math.Clamp(seconds / 4, 2, 600));
            Show(share is { } known ? Math.Clamp(known, 0, 1) : null, best, seconds);
        }
        finally
        {
            _gate.Exit();
        }
    }

    public void Dispose()
    {
        if (_shownWidth > 0)
        {
            // The terminal's echo of Ctrl+C stands just after the bar.
            terminal.Status($"\r{new string(' ', _shownWidth + "^C".Length)}\r");
        }
    }

    private void Show(double? share, double? best, double seconds)
    {
        double left = seconds * (1 - share) / share ?? 0;
        string detail = (share is null ? $"{seconds:F0} s" : $"{100 * share,3:F0}%")
            + (best is { } value ? $", best {Words.Number(value)}" : "")
            + (share is null or 0 ? "" : left < 120 ? $", {Math.Ceiling(left)} s left" : $", {Math.Round(left / 60)} min left");
        if (!terminal.IsInteractive)
        {
            terminal.Status($"{task}: {detail}{Environment.NewLine}");
            return;
        }

        int filled = (int)(share * BarCells ?? 0);
        string bar = share is null ? "" : $"{new string('█', filled)}{new string('░', BarCells - filled)} ";
        string line = $"{task} {bar}{detail}".PadRight(_shownWidth);
        _shownWidth = line.Length;
        terminal.Status("\r" + line);
    }
}
