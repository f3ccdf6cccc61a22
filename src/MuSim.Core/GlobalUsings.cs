global using Orleans;
global using static System.FormattableString;
