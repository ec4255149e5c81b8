using System.Runtime.InteropServices;
using CurveSwarm.Search;

namespace CurveSwarm;

// An optimizer in a checkpoint. These layouts are part of the format, which Checkpoints/README.md gives.
public abstract partial class Optimizer
{
    // Layout 2 begins with this, where layout 1 has the generation.
    private const int SecondLayout = -2;

    /// <summary>
    /// Whether it keeps its state in parts, and so is saved in layout 2. Layout 1 stored such an optimizer in another way.
    /// </summary>
    private protected virtual bool HasParts => false;

    private IEnumerable<Population> StateInWorkspace =>
        _state.Concat(_partState.Where(part => part.Keeping == Keeping.State).Select(part => part.Numbers));

    /// <summary>Reads a population's count, and then its numbers.</summary>
    internal static void ReadPopulation(BinaryReader reader, Population population)
    {
        population.Count = reader.ReadInt32();
        ReadColumns(reader, population);
    }

    internal static void ReadColumns(BinaryReader reader, Population population)
    {
        for (int column = 0; column <= population.Variables; column++)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(population.PaddedColumn(column)[..population.Count]));
        }
    }

    /// <summary>Writes all that is needed to carry on, between generations.</summary>
    internal void Save(BinaryWriter writer)
    {
        FetchState();
        if (HasParts)
        {
            writer.Write(SecondLayout);
        }

        writer.Write(Generation);
        writer.Write(Evaluations);
        writer.Write(BestValue);
        writer.Write(MemoryMarshal.AsBytes(Best));
        _state.ForEach(state => WritePopulation(writer, state));
        if (Descents is not null)
        {
            writer.Write(Descents.Shape.Slopes);
        }

        _partState.ForEach(part => WritePopulation(writer, part.Numbers));
        SaveParts(writer);
    }

    internal void Load(BinaryReader reader)
    {
        int first = reader.ReadInt32();
        Generation = first == SecondLayout ? reader.ReadInt32() : first;
        Evaluations = reader.ReadInt64();
        double bestValue = reader.ReadDouble();
        double[] best = new double[Box.Variables];
        reader.ReadExactly(MemoryMarshal.AsBytes(best.AsSpan()));
        SetBest(best, bestValue);
        _state.ForEach(state => ReadPopulation(reader, state));
        if (first == SecondLayout)
        {
            if (Descents is not null && reader.ReadString() is var slopes && slopes != Descents.Shape.Slopes)
            {
                throw new InputException($"its descents used {slopes}, and those of this objective use {Descents.Shape.Slopes}");
            }

            _partState.ForEach(part => ReadPopulation(reader, part.Numbers));
            LoadParts(reader);
        }
        else
        {
            Migrate(reader);
        }
    }

    /// <summary>Writes, field by field, what its parts keep besides their populations.</summary>
    private protected virtual void SaveParts(BinaryWriter writer)
    {
    }

    private protected virtual void LoadParts(BinaryReader reader)
    {
    }

    /// <summary>Sets its parts from the rest of what layout 1 stored.</summary>
    private protected virtual void Migrate(BinaryReader reader)
    {
    }

    private static void WritePopulation(BinaryWriter writer, Population population)
    {
        writer.Write(population.Count);
        for (int column = 0; column <= population.Variables; column++)
        {
            writer.Write(MemoryMarshal.AsBytes(population.PaddedColumn(column)[..population.Count]));
        }
    }

    private void FetchState()
    {
        foreach (Population state in StateInWorkspace)
        {
            Workspace.Fetch(state);
        }
    }
}
