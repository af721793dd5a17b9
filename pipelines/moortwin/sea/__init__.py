"""Wave spectra and the synthesis of random seas."""
