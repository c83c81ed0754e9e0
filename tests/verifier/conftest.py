from schedgap.bench.certifying.kernels import cache_verifiers_kernels

cache_verifiers_kernels()
