namespace CurveSwarm.Search;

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
