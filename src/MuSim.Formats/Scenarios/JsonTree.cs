using System.Text;
using System.Text.Json;

namespace MuSim.Formats.Scenarios;

/// <summary>Builds nodes from JSON.</summary>
internal ref struct JsonTree
{
    private readonly ReadOnlySpan<byte> _bytes;
    private Utf8JsonReader _reader;
    private Place _place;
    private int _counted;

    private JsonTree(ReadOnlySpan<byte> bytes, Place start)
    {
        _bytes = bytes;
        _place = start;
        var lenient = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        _reader = new Utf8JsonReader(bytes, lenient);
    }

    /// <summary>Returns null, with the fault, if the text is not JSON.</summary>
    public static Node? TryParse(string text, Place start, out InputException? fault)
    {
        var tree = new JsonTree(Encoding.UTF8.GetBytes(text), start);
        try
        {
            tree.Advance();
            var root = tree.Read(1);

            // Throws if anything follows the root.
            tree.Advance();
            fault = null;
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error is JsonException { LineNumber: { } fromZero } ? start.At(fromZero + 1) : tree._place;
            fault = place.Error($"this is not valid JSON: {error.Message.Split(" LineNumber:")[0]}", error);
            return null;
        }
    }

    private JsonTokenType Advance()
    {
        if (_reader.Read())
        {
            var start = (int)_reader.TokenStartIndex;
            _place = _place.At(_place.Line + _bytes[_counted..start].Count((byte)'\n'));
            _counted = start;
        }

        return _reader.TokenType;
    }

    private Node Read(int depth)
    {
        var place = _place;
        switch (_reader.TokenType)
        {
            case JsonTokenType.StartArray:
                Node.CheckDepth(depth, place);
                var items = new List<Node>();
                while (Advance() != JsonTokenType.EndArray)
                {
                    items.Add(Read(depth + 1));
                }

                return new ListNode(place, items);
            case JsonTokenType.StartObject:
                Node.CheckDepth(depth, place);
                var entries = new List<Entry>();
                while (Advance() != JsonTokenType.EndObject)
                {
                    var (keyPlace, key) = (_place, _reader.GetString()!.Trim());
                    Advance();
                    entries.Add(new Entry(keyPlace, key, Read(depth + 1)));
                }

                return new MapNode(place, entries);
            case JsonTokenType.String:
                return new ScalarNode(place, _reader.GetString()!, IsQuoted: true);
            default:
                return new ScalarNode(place, Encoding.UTF8.GetString(_reader.ValueSpan));
        }
    }
}
