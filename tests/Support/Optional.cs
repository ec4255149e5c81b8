namespace CurveSwarm.Tests;

/// <summary>Things that a machine may lack. A skip's reason reads "This needs …", for the logger to join up.</summary>
internal static class Optional
{
    public static void Require(Backend backend) =>
        Require(backend.Name(), Devices.List().Any(device => device.Backend == backend));

    /// <summary>Skips the test if the thing is absent, unless CURVESWARM_REQUIRE lists it, as CI does.</summary>
    public static void Require(string name, bool isPresent, string? description = null)
    {
        bool isRequired = (Environment.GetEnvironmentVariable("CURVESWARM_REQUIRE") ?? "").Split(',').Contains(name);
        Assert.False(isRequired && !isPresent, $"CURVESWARM_REQUIRE lists {name}, but this machine has none.");
        Assert.SkipUnless(isPresent, $"This needs {description ?? name}.");
    }
}
