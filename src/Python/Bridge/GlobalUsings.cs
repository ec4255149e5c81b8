global using CurveSwarm.Kernels;
global using Reply = System.Collections.Generic.Dictionary<string, object?>;
