namespace CurveSwarm.Search;

/// <summary>How long some of an optimizer's numbers last, and where.</summary>
internal enum Keeping
{
    /// <summary>Each generation writes them before it reads them.</summary>
    Scratch,

    /// <summary>They last from one generation to the next, so checkpoints hold them.</summary>
    State,

    /// <summary>The same, but only the host uses them.</summary>
    HostState,

    /// <summary>The host writes them once, when the optimizer is made.</summary>
    Table,
}
