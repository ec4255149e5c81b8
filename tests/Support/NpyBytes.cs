using System.Text;

namespace CurveSwarm.Tests;

/// <summary>Writes NumPy's .npy format, apart from the engine's own code for it.</summary>
internal static class NpyBytes
{
    /// <summary>The values are given row after row, and the type as NumPy spells it, such as &lt;f8 or &gt;u2.</summary>
    public static byte[] Of(double[] values, int rows, int columns, string type = "<f8", bool byColumn = false)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {byColumn}, 'shape': ({rows}, {columns}), }}".PadRight(117);
        IEnumerable<byte> Bytes(double value) => type[1] != 'f' ? BitConverter.GetBytes((long)value)[..(type[2] - '0')]
            : type[2] == '4' ? BitConverter.GetBytes((float)value)
            : BitConverter.GetBytes(value);
        IEnumerable<double> ordered = byColumn ? values.Select((_, at) => values[at % rows * columns + at / rows]) : values;
        return [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header + "\n"),
            .. ordered.SelectMany(value => type[0] == '>' ? Bytes(value).Reverse() : Bytes(value))];
    }
}
