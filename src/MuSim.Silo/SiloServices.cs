using Microsoft.Extensions.DependencyInjection;
using MuSim.Grains.Placement;
using MuSim.Grains.Storage;
using Orleans.Configuration;
using Orleans.Serialization;
using Orleans.Storage;

namespace MuSim.Silo;

/// <summary>What every silo needs, embedded or in a cluster.</summary>
internal static class SiloServices
{
    public static ISiloBuilder AddMuSim(this ISiloBuilder silo, CheckpointPolicy checkpoints)
    {
        silo.Services.AddSingleton(checkpoints).AddSingleton<RunCatalog>().AddSingleton<Homes>();
        silo.Services.AddPlacementDirector<HomePlacement, HomePlacementDirector>();

        // The default JSON serializer drops zeros and stores type names. This one keeps every value, and stores aliases.
        silo.Services.AddSingleton<IGrainStorageSerializer>(services => new OrleansGrainStorageSerializer(services.GetRequiredService<Serializer>()));

        // The default of a million entries would keep the addresses of units long gone.
        silo.Configure<GrainDirectoryOptions>(options => options.CacheSize = 150_000);

        // A lost silo fails its calls as soon as it is voted dead. The timeout only has to outlast the largest batch of units.
        silo.Configure<SiloMessagingOptions>(options => options.ResponseTimeout = TimeSpan.FromMinutes(10));
        return silo;
    }
}
