#!/usr/bin/env bash
# Runs the peers beside us and prints the ratios. Name sections to run only those:
#   kernels objectives rows runs fused searches gradients answers fits jax populations solvers threads every-optimizer scaling
#   startup device resident pairs ranks python
# On Debian it needs: g++ libpagmo-dev libceres-dev python3-numpy python3-numba python3-scipy libopenblas0-pthread pocl-opencl-icd mpich
# NIST is the path of NIST's certified regressions, as perf/Ratios/NistProblem.cs describes them. The section fits then runs those too.
# PYTHON names another Python, such as one with the newer SciPy of conda-forge.
# The section jax is skipped unless JAX_PYTHON is the path of a Python that has JAX. To get one from conda-forge:
#   micromamba create -y -p "$PWD/artifacts/jax" -c conda-forge jax 'jaxlib=*=cpu*'
#   export JAX_PYTHON="$PWD/artifacts/jax/bin/python"
set -euo pipefail
cd "$(dirname "$0")/.."
peers=artifacts/peers
mkdir -p "$peers/hello"
cp perf/peers/*.py "$peers"

# The section python runs alone and only when it is named. It builds the wheel for PYTHON, which needs pip and SciPy.
if [ "$*" = python ]; then
    "${PYTHON:-python3}" -m pip install -q --no-deps --no-index --upgrade --target "$peers/installed" ./src/Python
    PYTHONPATH=$peers/installed OPENBLAS_NUM_THREADS=1 exec "${PYTHON:-python3}" "$peers/python_package.py"
fi

# GCC keeps to 256-bit vectors unless it is told otherwise, and only its x86 back end knows the option.
c_flags=(-O3 -march=native -Wall -Wno-psabi)
[ "$(uname -m)" != x86_64 ] || c_flags+=(-mprefer-vector-width=512)
gcc "${c_flags[@]}" -ffast-math -fopenmp-simd perf/peers/objectives.c -o "$peers/objectives" -lm
gcc "${c_flags[@]}" perf/peers/fused_pso.c -o "$peers/fused_pso" -lm
gcc "${c_flags[@]}" perf/peers/fused_cmaes.c -o "$peers/fused_cmaes" -lm
gcc "${c_flags[@]}" -ffast-math perf/peers/basin_hopping.c -o "$peers/basin_hopping" -lm
if [ ! "$peers/pagmo_runs" -nt perf/peers/pagmo_runs.cpp ]; then
    g++ -std=c++17 -O3 -march=native perf/peers/pagmo_runs.cpp -o "$peers/pagmo_runs" -lpagmo -lboost_serialization -ltbb
fi
if [ ! "$peers/ceres_peaks" -nt perf/peers/ceres_peaks.cpp ]; then
    g++ -std=c++17 "${c_flags[@]}" -ffast-math -DNDEBUG -isystem /usr/include/eigen3 perf/peers/ceres_peaks.cpp -o "$peers/ceres_peaks"
fi

# The start-up baseline has the tool's own runtime settings.
echo 'System.Console.WriteLine("Hello");' > "$peers/hello/Program.cs"
cat > "$peers/hello/hello.csproj" <<'PROJECT'
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><OutputType>Exe</OutputType><InvariantGlobalization>true</InvariantGlobalization></PropertyGroup>
</Project>
PROJECT
dotnet build "$peers/hello" -c Release -v quiet > /dev/null
dotnet build perf -c Release -v quiet
perf/bin/Release/net10.0/CurveSwarm.Perf ratios "$peers" "$@"

# The CUDA stand-in counts the instructions of the same sums.
if [ $# -eq 0 ] || [[ " $* " == *" pairs "* ]]; then
    dotnet build tests -c Release -v quiet > /dev/null
    tests/CudaStandIn/run tests/bin/Release/net10.0/CurveSwarm.Tests -method '*.A_sum_over_pairs_is_nearly_all_arithmetic' \
        -showLiveOutput | grep -o 'Lennard-Jones.*'
fi
