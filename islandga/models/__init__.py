"""Device models: equations and parameter tables in plain NumPy. Internal.

Run on arrays, the equations are the reference; run on symbols, they become the compiled
kernel. So they use `np.where` for every condition on a value, and never `if`.
"""
