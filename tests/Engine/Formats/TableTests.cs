using static CurveSwarm.Tests.Formats;

namespace CurveSwarm.Tests;

public class TableTests
{
    [Theory]
    [InlineData("0.5,1\n2,-3.25\n4,0")]
    [InlineData("\uFEFFX (mm), Y (mm),\r\n0.5, 1,\r\n\r\n,,\r\n2, -3.25,\r\n4, 0,\r\n")]
    [InlineData("sep=;\nRib 7, left\n;\ny;x\nmm;mm\n1;0,5\n\u22123,25;2\n0;4")]
    [InlineData("\"x\",\"y\"\n\"0,5\",\"1\"\n\"2\",\"-3,25\"\n4,0")]
    [InlineData("NACA 2412\r  .5   1\r  2.  -.325D1\r  2 -3.25\r  4   0\r\u001a")]
    [InlineData("# x\ty\n0.5\t1\n# halfway\n2\t-3.25\n4\t0\n")]
    [InlineData("// y x\n1 0.5\n-3.25 2\n0 4")]
    [InlineData("  % y x\n1 0.5\n-3.25 2\n0 4")]
    [InlineData("0,5 1\n2 -3,25\n4 0")]
    [InlineData("east,north\n0.5,1\n2,-3.25\n4,0")]
    [InlineData("0.5\t1\n2, -3.25\n4 0")]
    [InlineData("0.5,\t1\n2;-3.25\n4  0")]
    [InlineData("Northing,Easting\n1,0.5\n-3.25,2\n0,4")]
    [InlineData("pos_y pos_x\n1 0.5\n-3.25 2\n0 4")]
    [InlineData("Eppler 12.5\n0.5 1\n2 -3.25\n4 0")]
    [InlineData("// rib\n[[0.5, 1], [2, -3.25], [4, 0]]")]
    [InlineData("[{\"y\": 1, \"x\": 0.5}, {\"x\": 2, \"y\": -3.25}, {\"x\": 4, \"y\": 0}]")]
    [InlineData("\"x\r\n(mm)\",\"y\r\n(mm)\"\r\n0.5,1\r\n2,-3.25\r\n4,0")]
    [InlineData("\"Rib 7,\n1,2\nthe \"\"left\"\" one\"\nx;y;path\n0.5;1;\"a\n\n9;9\"\n2;-3.25;\n4;0;")]
    [InlineData("\"Rib of 12 inches\n0.5 1\n2 -3.25\n4 0")]
    [InlineData("Rib of 12\"\n0.5 1\n2 -3.25\n4 0\n# or 13\"")]
    public void A_table_as_people_save_it_reads_like_a_clean_one(string text)
    {
        CurveDocument document = Read(text);
        Assert.Equal("x,y\n0.5,1\n2,-3.25\n4,0\n", Write(document, CurveFormat.Csv));
        Assert.True(document.Paths[0].IsSampled);
        Assert.Empty(document.Warnings);
    }

    [Fact]
    public void Named_columns_give_heights_radii_and_paths()
    {
        CurveDocument document = Read("time,stroke,x,y,z,R\n9,a,0,0,1,0.5\n9,a,1,0,1,0.25\n9,b,5,5,0,1\n");
        Assert.Equal(["a", "b"], document.Paths.Select(path => path.Name));
        Assert.Equal("x,y,z,radius,path\n0,0,1,0.5,1\n1,0,1,0.25,1\n5,5,0,1,2\n", Write(document, CurveFormat.Csv));
        Assert.Contains("'time' is not used", Assert.Single(document.Warnings));
    }

    [Fact]
    public void Both_airfoil_layouts_give_one_shape()
    {
        CurveDocument selig = Read("WING\n1 0\n.4 .08\n0 0\n.3 -.02\n.6 -.01\n1 0");
        Assert.True(selig.Paths[0].Closed);
        Assert.Equal(Write(selig), Write(Read("WING\n 3. 4.\n\n0 0\n.4 .08\n1 0\n\n0 0\n.3 -.02\n.6 -.01\n1 0")));
    }

    [Fact]
    public void A_first_point_that_happens_to_add_up_to_the_row_count_is_a_point() =>
        Assert.Equal(4, Read("2,2\n3,5\n4,1\n5,7\n6,2").Paths[0].Segments.Count);

    [Theory]
    [InlineData("x,y\n1,2\n3,oops", "line 3, column 2: 'oops'")]
    [InlineData("x,y\n1,2\n#DIV/0!,4", "line 3, column 1")]
    [InlineData("N/A,2\n3,4\n5,6", "line 1: 'N/A' is not a number")]
    [InlineData("1,2x\n3,4", "line 1, column 2")]
    [InlineData("x,y\n1,5,2,5", "4 values")]
    [InlineData("x;y\n1,5;2\n1.234;4", "ambiguous")]
    [InlineData("x,y,raduis\n1,2,3", "Did you mean 'radius'?")]
    [InlineData("x,y,radius\n1,2,-3", "line 2: the radius is negative")]
    [InlineData("1,2,3,4,5", "heading")]
    [InlineData("x,y\n", "no rows")]
    [InlineData("0 0\n1 1\nlower side\n2 0", "line 3: 'lower side'")]
    [InlineData("0 0\n1 1\nO.5 2", "line 3, column 1")]
    [InlineData("[[0, 0], [1]]", "point 2")]
    public void What_is_faulty_or_ambiguous_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(text));

    [Fact]
    public void Each_element_of_an_airfoil_is_a_path() =>
        Assert.Equal(
            [2, 1], Read("two\n1 0\n0 0\n1 -0.1\n999.0 999.0\n1.3 -0.1\n1.1 0").Paths.Select(path => path.Segments.Count));

    [Fact]
    public void Notes_after_an_airfoil_and_grid_bounds_before_it_are_skipped()
    {
        CurveDocument noted = CurveFile.Read(DrawingRun.Fixture("foil-note.dat"));
        Assert.Equal(8, noted.Paths[0].Segments.Count);
        Assert.Contains("from line 12", Assert.Single(noted.Warnings));
        Assert.Equal(Write(noted), Write(CurveFile.Read(DrawingRun.Fixture("foil-mses.dat"))));
        Assert.Single(Read("1 0\n0 0\n1 1\n20 Nov 1998\nThickness 12.5").Warnings);
    }

    [Fact]
    public void A_JSON_array_of_points_is_a_table() =>
        Assert.Equal("x,y\n0,0\n10,6\n20,8\n30,5\n", DrawingRun.Of("points.json", "csv", "convert").Text);

    [Fact]
    public void Headings_that_contradict_the_order_taken_get_a_warning() =>
        Assert.Contains("taken as x, y.", Assert.Single(Read("z,x\n0,1\n2,3").Warnings));

    [Fact]
    public void A_thin_airfoil_keeps_a_round_nose_and_a_wedge_stays_sharp()
    {
        CurvePath foil = DrawingRun.Of("naca0008.dat", "json", "simplify --tolerance 0.0002").Paths[0];
        static Vec3 Formula(double x) =>
            new(x, 0.4 * (0.2969 * Math.Sqrt(x) - 0.126 * x - 0.3516 * x * x + 0.2843 * x * x * x - 0.1015 * x * x * x * x));
        Assert.Empty(Gauge.Kinks(foil));
        Assert.InRange(Gauge.Distance(Enumerable.Range(0, 50).Select(i => Formula(i * i * 1e-5)), foil, 1e-4), 0, 0.0005);

        // A biconvex section, on the same stations.
        IEnumerable<Vec3> wedge = CurveFile.Read(DrawingRun.Fixture("naca0008.dat")).Paths[0].Segments.Select(line => line.End)
            .Select(point => point with { Y = Math.Sign(point.Y) * 0.16 * point.X * (1 - point.X) });
        Assert.Equal([default], Gauge.Kinks(Gauge.Run(CurvePath.FromSamples([.. wedge]), 0.0002)));
    }

    [Fact]
    public void A_slip_in_the_first_row_does_not_pass_for_a_title() =>
        Assert.Contains("line 1: 'O.5' is not a number", Refusal("O.5 1\n1 2\n2 3"));

    [Theory]
    [InlineData("03/02/2015 redrawn")]
    [InlineData("2015-02-03 JS")]
    [InlineData("3.2.15 14:30")]
    [InlineData("3-Feb-2015 v2")]
    [InlineData("3 May")]
    [InlineData("2015 redrawn")]
    [InlineData("03/02/2015")]
    public void A_note_that_starts_with_a_date_is_skipped(string note)
    {
        string foil = File.ReadAllText(Repository.Fault("foil-date.dat"));
        CurveDocument document = Read(foil.Replace("03/02/2015 redrawn", note));
        Assert.Equal(12, document.Paths.Single().Segments.Count);
        Assert.Equal(["the text after the points, from line 16, is skipped."], document.Warnings);
    }

    [Theory]
    [InlineData("1.2.30 0.5")]
    [InlineData("0.5 O.2")]
    [InlineData("2015 NaN")]
    public void A_slip_in_the_last_row_is_no_note(string row) => Assert.Contains("line 3", Refusal("0 0\n1 1\n" + row));

    [Fact]
    public void A_column_of_dates_makes_no_notes() =>
        Assert.Equal(2, Read("day x y\n2015-02-03 0 0\n2015-02-04 1 2\n2015-02-05 3 1").Paths.Single().Segments.Count);

    [Fact]
    public void Lines_are_counted_through_quoted_cells_in_a_long_table()
    {
        string rows = string.Concat(Enumerable.Range(0, 5000).Select(i => $"{i},1,\"first\r\nsecond\"\r\n"));
        Assert.Equal(4999, Read("x,y,note\r\n" + rows).Paths.Single().Segments.Count);
        Assert.StartsWith("line 10002, column 2", Refusal("x,y,note\r\n" + rows + "1,?,\"a\nb\""));
    }
}
