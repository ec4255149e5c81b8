using CurveSwarm.Geometry;

namespace CurveSwarm.Splines;

/// <summary>
/// Numbers what may move in a window: its free controls, and the logarithms of its core's spacings, which keeps the knots in
/// order. What is held gets −1.
/// </summary>
internal sealed class Unknowns
{
    private readonly Window _window;
    private readonly int _order, _channels, _spacings, _width;

    // The unknown of each control's first channel, of each spacing, and of each column of each piece.
    private readonly int[] _ofControl, _ofSpacing, _ofColumn;

    /// <param name="window">What moves.</param>
    /// <param name="width">The columns of a piece: the channels of its controls, then its spacings, then any padding.</param>
    public Unknowns(Window window, int width)
    {
        _window = window;
        _order = window.Run.Degree + 1;
        _channels = window.Run.Channels;
        _spacings = 2 * window.Run.Degree - 1;
        _width = width;
        _ofControl = new int[window.Controls.Length];
        _ofSpacing = new int[window.Spacings.Length];
        _ofColumn = new int[window.Spans.Length * width];
        FirstColumns = Profile(NumberUnknowns());
    }

    /// <summary>For each unknown, the first that shares a piece with it.</summary>
    public int[] FirstColumns { get; }

    public int OfSpacing(int span) => _ofSpacing[span];

    /// <summary>The unknown of each of a piece's columns.</summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<int> OfPiece(int piece) => _ofColumn.AsSpan(piece * _width, _width);

    /// <summary>Sets the window to these controls and spacings, moved by a step.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Move(Disk[] controls, double[] spacings, ReadOnlySpan<double> step)
    {
        for (int i = 0; i < controls.Length; i++)
        {
            int at = _ofControl[i];
            _window.Controls[i] = at < 0 ? controls[i] : controls[i]
                + new Disk(step[at], step[at + 1], _channels > 2 ? step[at + 2] : 0, _channels > 3 ? step[at + 3] : 0);
        }

        for (int i = 0; i < spacings.Length; i++)
        {
            _window.Spacings[i] = _ofSpacing[i] < 0
                ? spacings[i]
                : spacings[i] * Math.Exp(Math.Clamp(step[_ofSpacing[i]], -1, 1));
        }

        _window.Update();
    }

    /// <summary>Numbers each spacing beside the controls that it acts with, which keeps the band narrow.</summary>
    private int NumberUnknowns()
    {
        (int from, int to) = _window.Core;
        (int firstFree, int free) = _window.FreeControls.GetOffsetAndLength(_ofControl.Length);
        _ofControl.AsSpan().Fill(-1);
        _ofSpacing.AsSpan().Fill(-1);
        int count = 0;
        for (int i = 0; i < _ofControl.Length; i++)
        {
            if (i >= firstFree && i < firstFree + free)
            {
                _ofControl[i] = count;
                count += _channels;
            }

            if (i + _order / 2 is var span && span >= from && span < to && _window.Spacings[span] > 0)
            {
                _ofSpacing[span] = count++;
            }
        }

        for (int i = 0; _window.IsLoop && i < from; i++)
        {
            _ofControl[to - from + i] = _ofControl[i];
            _ofSpacing[i] = _ofSpacing[to - from + i];
            _ofSpacing[to + i] = _ofSpacing[from + i];
        }

        return count;
    }

    /// <summary>Finds the unknowns of each piece's columns, and from them the first column of each row of the matrix.</summary>
    private int[] Profile(int size)
    {
        int[] first = [.. Enumerable.Range(0, size)];
        _ofColumn.AsSpan().Fill(-1);
        for (int piece = 0; piece < _window.Spans.Length; piece++)
        {
            Span<int> unknowns = _ofColumn.AsSpan(piece * _width, _width);
            int start = _window.Spans[piece] - _order + 1, least = size;
            for (int a = 0; a < _order * _channels; a++)
            {
                unknowns[a] = _ofControl[start + a / _channels] is >= 0 and int unknown ? unknown + a % _channels : -1;
            }

            _ofSpacing.AsSpan(start + 1, _spacings).CopyTo(unknowns[(_order * _channels)..]);
            foreach (int unknown in unknowns)
            {
                least = unknown >= 0 ? Math.Min(least, unknown) : least;
            }

            foreach (int unknown in unknowns)
            {
                if (unknown >= 0)
                {
                    first[unknown] = Math.Min(first[unknown], least);
                }
            }
        }

        return first;
    }
}
