namespace CurveSwarm.Tests;

internal sealed class ScalarCmaEs(SearchCase search) : ScalarOptimizer(search)
{
    private double[] _w = [], _m = [], _stepPath = [], _path = [];
    private double[][] _c = [], _a = [];
    private double _sigma, _mu, _c1, _cMu;

    private int Gap => Math.Max(1, (int)(1 / (2 * D * (_c1 + _cMu))));

    protected override void Start()
    {
        double[] raw = [.. Range(1, N + 1).Select(r => Math.Log((N + 1.0) / (2 * r)))];
        double[] good = [.. raw.Where(w => w > 0)], bad = [.. raw.Where(w => w < 0)];
        static double Effective(double[] weights) => Math.Pow(weights.Sum(), 2) / weights.Sum(w => w * w);
        _mu = Effective(good);
        _c1 = 2 / (Math.Pow(D + 1.3, 2) + _mu);
        _cMu = Math.Min(1 - _c1, 2 * (_mu - 2 + 1 / _mu) / (Math.Pow(D + 2, 2) + _mu));
        double alpha = new[] { 1 + _c1 / _cMu, 1 + 2 * Effective(bad) / (_mu + 2), (1 - _c1 - _cMu) / (D * _cMu) }.Min();
        _w = [.. raw.Select(w => w > 0 ? w / good.Sum() : -alpha * w / bad.Sum())];
        _m = Row(j => Mean(Ranked(X), i => X[i][j]));
        _sigma = Constant("sigma", 0.3);
        _c = Rows(D, (j, k) => j == k ? 1 : 0);
        _a = Cholesky();
        _stepPath = new double[D];
        _path = new double[D];
    }

    protected override void Step()
    {
        double cSigma = (_mu + 2) / (D + _mu + 5), cC = (4 + _mu / D) / (D + 4 + 2 * _mu / D);
        double dSigma = 1 + 2 * Math.Max(0, Math.Sqrt((_mu - 1) / (D + 1)) - 1) + cSigma;
        double[] s = Row(j => High[j] - Low[j]);

        double[][] z = Normals(NextPass()), y = Rows(N, (i, j) => Row(k => _a[j][k] * z[i][k]).Sum());
        double[][] free = Rows(N, (i, j) => _m[j] + _sigma * s[j] * y[i][j]);
        X = Score(free);
        double Excess(int i, int j) => s[j] > 0 ? (free[i][j] - Clip(free[i][j], j)) / (_sigma * s[j]) : 0;
        double Penalty(int i) => (double)N / D * Row(j => Math.Pow(Excess(i, j), 2) / _c[j][j]).Sum();
        int[] byValue = Ranked(X), ranked = [.. Range(0, N).OrderBy(i => Array.IndexOf(byValue, i) + Penalty(i))];
        Takes("demoted", !ranked.SequenceEqual(byValue));

        _stepPath = Row(j => (1 - cSigma) * _stepPath[j] + Math.Sqrt(cSigma * (2 - cSigma) * _mu) * Mean(ranked, i => z[i][j]));
        double length = Math.Sqrt(_stepPath.Sum(p => p * p)) / (Math.Sqrt(D) * (1 - 1.0 / (4 * D) + 1.0 / (21 * D * D)));
        double h = Takes("stall", length / Math.Sqrt(1 - Math.Pow(1 - cSigma, 2 * Generation)) >= 1.4 + 2.0 / (D + 1)) ? 0 : 1;
        _m = Row(j => _m[j] + _sigma * s[j] * Mean(ranked, i => y[i][j]));
        double[] path = Row(j => (1 - cC) * _path[j] + h * Math.Sqrt(cC * (2 - cC) * _mu) * Mean(ranked, i => y[i][j]));
        double[] shaping = [.. _w.Select((w, rank) => w < 0 ? w * D / z[ranked[rank]].Sum(each => each * each) : w)];
        double[][] c = Rows(D, (j, k) => (1 - _c1 - _cMu * _w.Sum() + (1 - h) * _c1 * cC * (2 - cC)) * _c[j][k]
            + _c1 * path[j] * path[k] + _cMu * ranked.Select((i, rank) => shaping[rank] * y[i][j] * y[i][k]).Sum());

        bool keepsFactor = Takes("keep the factor", Generation % Gap != 0);
        double v = keepsFactor ? 1 : Math.Sqrt(Row(j => _c[j][j] * _c[j][j]).Average());
        _c = Rows(D, (j, k) => c[j][k] / v);
        _path = Row(j => path[j] / Math.Sqrt(v));
        _sigma *= Math.Exp(Math.Min(1, cSigma / dSigma * (length - 1))) * Math.Sqrt(v);
        _a = keepsFactor ? _a : Cholesky();
    }

    private double Mean(int[] ranked, Func<int, double> value) =>
        _w.Select((w, rank) => Math.Max(w, 0) * value(ranked[rank])).Sum();

    /// <summary>The second half of the variables take the sines that go with the cosines of the first.</summary>
    private double[][] Normals(PassDraws draws)
    {
        int half = (D + 1) / 2;
        return Rows(N, (i, j) => j < half ? draws.Normal(i, j) : draws.SecondNormal(i, j - half));
    }

    private double[][] Cholesky()
    {
        double[][] a = Rows(D, (_, _) => 0);
        for (int j = 0; j < D; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                double rest = _c[j][k] - Range(0, k).Sum(n => a[j][n] * a[k][n]);
                a[j][k] = k < j ? rest / a[k][k] : Math.Sqrt(Math.Max(rest, 0) + 1e-15 * _c[j][j]);
            }
        }

        return a;
    }
}
