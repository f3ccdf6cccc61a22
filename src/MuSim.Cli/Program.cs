using System.CommandLine;
using System.Globalization;
using MuSim.Cli;
using MuSim.Cli.Running;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;

var root = new RootCommand("Simulate motor units, EMG and force with known ground truth.")
{
    RunCommand.Create(),
    NewCommand.Create(),
    ValidateCommand.Create(),
    ThresholdsCommand.Create(),
};
return await ErrorBoundary.RunAsync(root, args);
