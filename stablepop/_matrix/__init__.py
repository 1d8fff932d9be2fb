"""Any projection matrix: `Model`, its steps, its eigenvalues and its time to stability."""
