using System.Diagnostics;
using MuSim.Grains.Placement;
using MuSim.Grains.Storage;

namespace MuSim.Grains.Runs;

[GrainType("run")]
[HomePlacement]
internal sealed class RunGrain([PersistentState("run")] IPersistentState<RunLedger> ledger, RunCatalog catalog, Homes homes, CheckpointPolicy policy)
    : Grain, IRunGrain, IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _stop = new();
    private Task? _work;
    private SubjectStream? _stream;
    private bool _isCancelled;

    /// <summary>The status, with an end shown only once it is stored.</summary>
    private RunStatus? _shown;

    private string Id => this.GetPrimaryKeyString();

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        ledger.State.RequireKnownFormat();
        _shown = ledger.State.Status;
        Resume();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => _stop.CancelAsync();

    public async Task Start()
    {
        if (_shown is null)
        {
            var scenario = await catalog.ScenarioAsync(Id);
            ledger.State.Status = new RunStatus { Id = Id, Name = scenario.Name, Subjects = scenario.Subjects, Started = DateTimeOffset.UtcNow };
            await ledger.WriteStateAsync();
            _shown = ledger.State.Status;
            Resume();
        }
    }

    public async Task<RunStatus?> Status(TimeSpan wait)
    {
        await _work.Settled(TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, LongestWait.Ticks)));
        var inWork = _shown?.State == RunState.Running ? _stream?.InWork ?? 0 : 0;
        return _shown is null ? null : _shown with { Progress = (_shown.FinishedSubjects + inWork) / _shown.Subjects };
    }

    public async Task<RunStatus?> Cancel()
    {
        _isCancelled = true;
        await _stop.CancelAsync();
        await (_work ?? Task.CompletedTask);
        return await Status(TimeSpan.Zero);
    }

    public void Dispose() => _stop.Dispose();

    private void Resume()
    {
        if (_shown?.State == RunState.Running)
        {
            (_work = WorkAsync(_stop.Token)).Ignore();
        }
    }

    private async Task WorkAsync(CancellationToken stop)
    {
        try
        {
            var (state, error) = await StreamAsync(stop);
            await _stop.CancelAsync();
            await (_stream?.StopAsync()).Settled(2 * LongestWait);
            ledger.State.Status = ledger.State.Status! with { State = state, Error = error, Ended = DateTimeOffset.UtcNow };
            await ledger.WriteStateAsync(CancellationToken.None);
            _shown = ledger.State.Status;
        }
        catch
        {
            // The next activation reads what was stored, and goes on from there.
            DeactivateOnIdle();
            throw;
        }
    }

    private async Task<(RunState State, string? Error)> StreamAsync(CancellationToken stop)
    {
        try
        {
            _stream = new SubjectStream(GrainFactory, homes, Id, await catalog.ScenarioAsync(Id), ledger.State);
            var (storedAt, stored) = (Stopwatch.GetTimestamp(), ledger.State.Status);
            while (!_stream.IsDone)
            {
                stop.ThrowIfCancellationRequested();
                await _stream.AdvanceAsync(stop);
                _shown = ledger.State.Status;
                if (!ReferenceEquals(stored, _shown) && Stopwatch.GetElapsedTime(storedAt) >= policy.Interval)
                {
                    await ledger.WriteStateAsync(CancellationToken.None);
                    (storedAt, stored) = (Stopwatch.GetTimestamp(), _shown);
                }
            }

            return (RunState.Completed, null);
        }
        catch (OperationCanceledException) when (_isCancelled)
        {
            return (RunState.Cancelled, null);
        }
        catch (Exception error) when (!Faults.IsPassing(error))
        {
            return (RunState.Failed, error.Message);
        }
    }
}
