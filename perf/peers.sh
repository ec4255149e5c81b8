#!/usr/bin/env bash
# Runs the peers beside us and prints the ratios. Name sections to run only those:
#   kernels objectives rows runs fused searches gradients answers fits jax populations solvers threads every-optimizer scaling
#   startup device resident pairs ranks python
# On Debian it needs: g++ libpagmo-dev libceres-dev pocl-opencl-icd mpich
# PYTHON names a Python with pip, SciPy, Numba and JAX. To get one from conda-forge:
#   micromamba create -y -p "$PWD/artifacts/python-peers" -c conda-forge pip scipy numba jax 'jaxlib=*=cpu*'
#   export PYTHON="$PWD/artifacts/python-peers/bin/python"
# NIST is the path of NIST's certified regressions, as perf/Ratios/NistProblem.cs describes them. The section fits then runs those too.
set -euo pipefail
cd "$(dirname "$0")/.."
peers=artifacts/peers
mkdir -p "$peers/hello"
cp perf/peers/*.py "$peers"

names() { [ "${#sections[@]}" -eq 0 ] || [[ " ${sections[*]} " == *" $1 "* ]]; }
sections=("$@")
if names python; then
    "${PYTHON:-python3}" -m pip install -q --no-deps --no-index --upgrade --target "$peers/installed" ./src/Python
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
if names pairs; then
    dotnet build tests -c Release -v quiet > /dev/null
    tests/CudaStandIn/run tests/bin/Release/net10.0/CurveSwarm.Tests -method '*.A_sum_over_pairs_is_nearly_all_arithmetic' \
        -showLiveOutput | grep -o 'Lennard-Jones.*'
fi
