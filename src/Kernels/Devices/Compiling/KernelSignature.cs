using System.Reflection;
using System.Reflection.Emit;

namespace CurveSwarm.Kernels;

/// <summary>
/// A kernel that is being written, whose arguments are added as its code first asks for them. They are scalars, so a GPU reads
/// them from its constant bank.
/// </summary>
internal sealed class KernelSignature<T>
    where T : unmanaged
{
    private readonly TypeBuilder _type;
    private readonly MethodBuilder _method;
    private readonly List<(string Name, Type Type, Delegate Reader)> _arguments = [];

    public KernelSignature(string kernelName)
    {
        // ILGPU cannot read a DynamicMethod. The project file lets an assembly of this name see our internals.
        var name = new AssemblyName("CurveSwarm.Compiled");
        _type = AssemblyBuilder.DefineDynamicAssembly(name, AssemblyBuilderAccess.RunAndCollect)
            .DefineDynamicModule(name.Name!)
            .DefineType("Compiled", TypeAttributes.Public);
        _method = _type.DefineMethod(kernelName, MethodAttributes.Public | MethodAttributes.Static);
        _method.InitLocals = false;
        IL = _method.GetILGenerator();
    }

    public ILGenerator IL { get; }

    /// <summary>What takes each argument from a launch.</summary>
    public Delegate[] Readers => [.. _arguments.Select(argument => argument.Reader)];

    public void Push<TValue>(string name, Func<DeviceLaunch<T>, TValue> value)
        where TValue : struct => IL.Emit(OpCodes.Ldarg, Find(name, value));

    public void PushAddress<TValue>(string name, Func<DeviceLaunch<T>, TValue> value)
        where TValue : struct => IL.Emit(OpCodes.Ldarga, Find(name, value));

    public MethodInfo Finish()
    {
        _method.SetParameters([.. _arguments.Select(argument => argument.Type)]);
        foreach ((int index, (string name, _, _)) in _arguments.Index())
        {
            _method.DefineParameter(index + 1, ParameterAttributes.None, name);
        }

        return _type.CreateType().GetMethod(_method.Name)!;
    }

    private short Find<TValue>(string name, Func<DeviceLaunch<T>, TValue> value)
        where TValue : struct
    {
        if (!_arguments.Exists(argument => argument.Name == name))
        {
            _arguments.Add((name, typeof(TValue), value));
        }

        return (short)_arguments.FindIndex(argument => argument.Name == name);
    }
}
