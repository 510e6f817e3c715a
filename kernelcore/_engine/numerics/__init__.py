"""Mathematics that knows nothing of samples: kernels, scales, polygons, the circle and Fourier transforms."""
