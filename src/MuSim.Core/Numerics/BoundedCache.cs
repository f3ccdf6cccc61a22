namespace MuSim.Core.Numerics;

/// <summary>Builds each value once, and forgets the least recently used when their total cost passes a bound.</summary>
internal sealed class BoundedCache<TKey, TValue>(long capacity)
    where TKey : notnull
{
    private readonly Dictionary<TKey, LinkedListNode<(TKey Key, long Cost, Lazy<TValue> Value)>> _index = [];
    private readonly LinkedList<(TKey Key, long Cost, Lazy<TValue> Value)> _byAge = [];
    private readonly Lock _gate = new();
    private long _cost;

    public TValue Get(TKey key, long cost, Func<TKey, TValue> build)
    {
        Lazy<TValue> value;
        lock (_gate)
        {
            if (_index.TryGetValue(key, out var node))
            {
                _byAge.Remove(node);
                _byAge.AddLast(node);
            }
            else
            {
                _index[key] = node = Append(key, cost, build);
            }

            value = node.Value.Value;
        }

        return value.Value;
    }

    public void Remove(TKey key)
    {
        lock (_gate)
        {
            Forget(key);
        }
    }

    private LinkedListNode<(TKey, long, Lazy<TValue>)> Append(TKey key, long cost, Func<TKey, TValue> build)
    {
        _cost += cost;
        while (_cost > capacity && _byAge.First is { } oldest)
        {
            Forget(oldest.Value.Key);
        }

        return _byAge.AddLast((key, cost, new Lazy<TValue>(() => build(key))));
    }

    private void Forget(TKey key)
    {
        if (_index.Remove(key, out var node))
        {
            _byAge.Remove(node);
            _cost -= node.Value.Cost;
        }
    }
}
