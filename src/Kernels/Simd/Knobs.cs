namespace CurveSwarm.Kernels;
internal static class Knobs
{
    public static int Copies, Live = -1, Window = 200, Memory = -1, NoPrefetch, Ahead = 64, Part = 600, Neg = 1, Lat = 8, X;
    public static string Log = "";
}
