using System.Reflection.Emit;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.IL;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using static System.Reflection.Emit.OpCodes;

namespace CurveSwarm.Kernels;

/// <summary>Queues one kernel, with arguments that it takes from one value. It boxes and allocates nothing.</summary>
internal delegate void KernelLauncher<TArguments>(AcceleratorStream stream, KernelConfig config, TArguments arguments);

/// <summary>Writes launchers. ILGPU lays the arguments out as it would for its own, and our queues call the driver.</summary>
internal static class KernelLauncher
{
    /// <param name="kernel">What it launches.</param>
    /// <param name="readers">
    /// A function for each of the kernel's arguments. Without them, the value is the only argument, or a tuple of them all.
    /// </param>
    public static KernelLauncher<TArguments> For<TArguments>(Kernel kernel, Delegate[]? readers)
    {
        DynamicMethod method = NewMethod([typeof(object[]), typeof(AcceleratorStream), typeof(KernelConfig), typeof(TArguments)]);
        ILGenerator il = method.GetILGenerator();
        object[] held = [kernel, .. readers ?? []];
        void PushHeld(int index)
        {
            il.Emit(Ldarg_0);
            il.Emit(Ldc_I4, index);
            il.Emit(Ldelem_Ref);
            il.Emit(Castclass, held[index].GetType());
        }

        PushHeld(0);
        il.Emit(Ldarg_1);
        il.Emit(Ldarg_2);
        for (int k = 1; k <= kernel.NumParameters; k++)
        {
            if (readers is not null)
            {
                PushHeld(k);
                il.Emit(Ldarg_3);
                il.Emit(Callvirt, held[k].GetType().GetMethod(nameof(Action.Invoke))!);
            }
            else if (kernel.NumParameters > 1)
            {
                il.Emit(Ldarga_S, (byte)3);
                il.Emit(Ldfld, typeof(TArguments).GetField($"Item{k}")!);
            }
            else
            {
                il.Emit(Ldarg_3);
            }
        }

        il.Emit(Call, kernel is CudaKernel or CLKernel ? Enqueuer(kernel) : kernel.Launcher!);
        il.Emit(Ret);
        return method.CreateDelegate<KernelLauncher<TArguments>>(held);
    }

    /// <summary>A method with the parameters of ILGPU's launcher, which its argument mappers expect.</summary>
    private static DynamicMethod Enqueuer(Kernel kernel)
    {
        DynamicMethod method = NewMethod([.. kernel.Launcher!.GetParameters().Select(parameter => parameter.ParameterType)]);
        ILGenerator il = method.GetILGenerator();
        var emitter = new ILEmitter(il);
        EntryPoint entry = DeviceCompiler.EntryPointOf(kernel.CompiledKernel);
        il.Emit(Ldarg_0);
        il.Emit(Ldarg_1);
        il.Emit(Ldarg_2);
        if (kernel is CudaKernel)
        {
            (ILLocal packed, int bytes) = new PTXArgumentMapper(kernel.Accelerator.Context).Map(emitter, entry);
            emitter.Emit(LocalOperation.LoadAddress, packed);
            il.Emit(Conv_U);
            il.Emit(Ldc_I4, bytes);
            il.Emit(Call, typeof(CudaQueue).GetMethod(nameof(CudaQueue.Launch))!);
        }
        else
        {
            ILLocal target = emitter.DeclareLocal(typeof(CLKernel));
            il.Emit(Ldarg_0);
            il.Emit(Castclass, typeof(CLKernel));
            emitter.Emit(LocalOperation.Store, target);
            var mapper = new CLArgumentMapper(kernel.Accelerator.Context);
            mapper.Map(emitter, target, mapper.TypeContext, (SeparateViewEntryPoint)entry);
            il.Emit(Call, typeof(OpenClQueue).GetMethod(nameof(OpenClQueue.Launch))!);
        }

        il.Emit(Ret);
        return method;
    }

    private static DynamicMethod NewMethod(Type[] parameters) =>
        new(nameof(KernelLauncher), typeof(void), parameters, typeof(KernelLauncher).Module, skipVisibility: true);
}
