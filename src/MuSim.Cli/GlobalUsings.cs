global using MuSim.Silo.Commands;
