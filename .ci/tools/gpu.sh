# Stands in for a GPU: PoCL is an OpenCL driver for the CPU, and ptxas is NVIDIA's assembler. To test on a card, set BLOND_GPU to its number in `blond-ws devices`.
if [ -z "${BLOND_GPU:-}" ]; then
    # Debian's PoCL lacks the generic address space, which ILGPU needs.
    debian ocl-icd-libopencl1 && conda_forge pocl pocl-cpu=7.1 || return
    export OCL_ICD_VENDORS="$environment/etc/OpenCL/vendors" POCL_CACHE_DIR="$scratch/pocl" BLOND_GPU=0
fi
if [ -z "${BLOND_PTXAS:-}" ]; then
    conda_forge ptxas cuda-nvcc-tools=13.2 || return
    BLOND_PTXAS="$environment/bin/ptxas"
fi
if [ -z "${BLOND_CC:-}" ]; then
    # It builds the tests' stand-in for NVIDIA's driver.
    debian gcc libc6-dev || return
    BLOND_CC=gcc
fi
export BLOND_GPU BLOND_PTXAS BLOND_CC
"$BLOND_PTXAS" --version | grep release
