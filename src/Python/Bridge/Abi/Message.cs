using System.Collections;
using System.Runtime.InteropServices;
using System.Text;

namespace CurveSwarm.Python;

/// <summary>
/// What Python is sent, in native memory and in the encoding that <c>_wire.py</c> describes. It holds null, booleans, numbers,
/// text, enums (as text like ilgpu-cpu), dictionaries and lists. Any array or list of doubles becomes a NumPy array.
/// </summary>
internal sealed unsafe class Message : IDisposable
{
    private long _capacity;

    public byte* Address { get; private set; }

    public long Length { get; private set; }

    /// <summary>A result with its warnings, an error's class with its message, or a function to ask with its arguments.</summary>
    public void Set(string kind, object? first, object? second)
    {
        Length = 0;
        Write(kind);
        Write(first);
        Write(second);
    }

    public void Dispose()
    {
        NativeMemory.Free(Address);
        Address = null;
    }

    private void Write(object? value)
    {
        switch (value)
        {
            case null:
                Head('n', 0);
                break;
            case bool flag:
                Head('b', flag ? 1 : 0);
                break;
            case int number:
                Head('i', number);
                break;
            case long number:
                Head('i', number);
                break;
            case double number:
                Head('f', BitConverter.DoubleToInt64Bits(number));
                break;
            case Enum:
                Write(Value.Hyphenated(value.ToString()!));
                break;
            case string text:
                byte[] bytes = Encoding.UTF8.GetBytes(text);
                Head('s', bytes.Length);
                Append(ref MemoryMarshal.GetArrayDataReference(bytes), bytes.Length);
                break;
            case MemoryStream file:
                Head('y', file.Length);
                Append(ref MemoryMarshal.GetArrayDataReference(file.GetBuffer()), file.Length);
                break;
            case Array array when array.GetType().GetElementType() == typeof(double):
                WriteArray(array);
                break;
            case IEnumerable<double> numbers:
                WriteArray(numbers.ToArray());
                break;
            case IDictionary pairs:
                Head('d', pairs.Count);
                foreach (DictionaryEntry pair in pairs)
                {
                    Write(pair.Key);
                    Write(pair.Value);
                }

                break;
            case IEnumerable items:
                object?[] all = items as object?[] ?? [.. items.Cast<object?>()];
                Head('l', all.Length);
                Array.ForEach(all, Write);
                break;
            default:
                throw new NotSupportedException($"Python cannot be sent a {value.GetType()}.");
        }
    }

    private void WriteArray(Array array)
    {
        Head('a', array.Rank);
        for (int axis = 0; axis < array.Rank; axis++)
        {
            Append(array.GetLongLength(axis));
        }

        Append(ref MemoryMarshal.GetArrayDataReference(array), array.LongLength * sizeof(double));
    }

    private void Head(char tag, long word)
    {
        byte letter = (byte)tag;
        Append(ref letter, 1);
        Append(word);
    }

    private void Append(long word) => Append(ref *(byte*)&word, sizeof(long));

    private void Append(ref byte first, long count)
    {
        if (Length + count > _capacity)
        {
            long capacity = Math.Max(Length + count, 2 * _capacity) + 1024;
            Address = (byte*)NativeMemory.Realloc(Address, (nuint)capacity);
            _capacity = capacity;
        }

        fixed (byte* source = &first)
        {
            NativeMemory.Copy(source, Address + Length, (nuint)count);
        }

        Length += count;
    }
}
