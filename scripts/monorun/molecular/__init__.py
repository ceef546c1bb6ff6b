"""Trajectories of molecular dynamics, which MDAnalysis and ASE read, as a stream of frames for the C++ code."""
