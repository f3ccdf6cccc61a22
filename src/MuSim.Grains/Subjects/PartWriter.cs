using MuSim.Core.Simulation;
using MuSim.Core.Superposition;
using MuSim.Formats.Hdf5;
using MuSim.Formats.Results;
using MuSim.Grains.Storage;

namespace MuSim.Grains.Subjects;

/// <summary>Gathers blocks into parts of the size that the store likes. The blocks in a part depend on the scenario alone.</summary>
internal sealed class PartWriter(IRunStore store, string run, SubjectModel subject)
{
    private const int MostBlocks = 32;

    private readonly List<Slab> _slabs = [];
    private readonly List<float[]> _buffers = [];

    public int BlocksPerPart { get; } = (int)Math.Clamp(store.PartBytes / (4L * subject.Timeline.BlockLength * ValuesPerSample(subject)), 1, MostBlocks);

    public async Task AddAsync(SubjectBlock block)
    {
        if (block.Index == 0)
        {
            _slabs.AddRange(ResultSlabs.Electrodes(subject));
        }

        ResultSlabs.AddBlock(subject, block, _slabs);
        _buffers.AddRange(block.SignalUv);
        if ((block.Index + 1) % BlocksPerPart == 0 || block.Index + 1 == subject.Timeline.Blocks)
        {
            await store.WriteAsync(run, subject, $"blocks-{block.Index / BlocksPerPart * BlocksPerPart:D8}", _slabs);
            _buffers.ForEach(SignalBuffers.Emg.Give);
            _slabs.Clear();
            _buffers.Clear();
        }
    }

    private static long ValuesPerSample(SubjectModel subject) =>
        subject.Montages.Sum(montage => montage.Channels) + subject.Muscles.Sum(muscle => 3 + (subject.Scenario.Output.UnitForce ? muscle.Units : 0));
}
