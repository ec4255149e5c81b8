namespace CurveSwarm.Search;

/// <summary>One of the searches of a <see cref="Portfolio"/>. It begins a run whenever its last one is over.</summary>
internal interface IMethod
{
    /// <summary>A batch of at least one candidate.</summary>
    Population Propose();

    /// <summary>Takes the fitness of its last batch. Returns the least of that, or a lower one that it found before.</summary>
    double Learn();

    /// <summary>Writes what lasts of it besides its populations.</summary>
    void Save(BinaryWriter writer);

    void Load(BinaryReader reader);

    /// <summary>Reads what layout 1 stored of it, after it had begun so many runs.</summary>
    void Migrate(BinaryReader reader, int runs, bool isRunning);
}

/// <summary>What the portfolio knows of a method.</summary>
internal sealed class Account(IMethod method, double share)
{
    public IMethod Method => method;

    /// <summary>Its part of the evaluations, relative to the other methods', while none is making progress.</summary>
    public double Share => share;

    /// <summary>Its evaluations, each divided by its share at the time.</summary>
    public double Charge { get; set; }

    /// <summary>The lowest value that it has found.</summary>
    public double Best { get; set; } = double.PositiveInfinity;

    /// <summary>For how many more batches its last improvement of the best point counts as progress.</summary>
    public int Credit { get; set; }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Charge);
        writer.Write(Best);
        writer.Write(Credit);
        method.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        ReadOwn(reader);
        method.Load(reader);
    }

    public void Migrate(BinaryReader reader)
    {
        BinaryReader fields = FirstLayout.ReadFields(reader);
        ReadOwn(fields);
        method.Migrate(reader, runs: fields.ReadInt32(), isRunning: fields.ReadBoolean());
    }

    private void ReadOwn(BinaryReader reader)
    {
        Charge = reader.ReadDouble();
        Best = reader.ReadDouble();
        Credit = reader.ReadInt32();
    }
}
