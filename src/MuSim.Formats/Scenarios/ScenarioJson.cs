using System.Buffers;
using System.Collections;
using System.Text;
using System.Text.Json;
using MuSim.Core.Scenarios;

namespace MuSim.Formats.Scenarios;

/// <summary>The resolved scenario as JSON, for silos and run.json. Numbers survive exactly.</summary>
internal static class ScenarioJson
{
    public static string Write(Scenario scenario)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            Write(writer, scenario);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    public static void Write(Utf8JsonWriter writer, Scenario scenario) => WriteValue(writer, scenario);

    public static Scenario Read(string json)
    {
        var start = ScenarioReader.Unnamed;
        var root = JsonTree.TryParse(json, start, out var fault) ?? throw fault!;
        return ScenarioReader.Resolve(ScenarioReader.AsRoot(root, start)).Scenario;
    }

    private static void WriteValue(Utf8JsonWriter writer, object value)
    {
        switch (value)
        {
            case double number:
                writer.WriteNumberValue(number);
                break;
            case int number:
                writer.WriteNumberValue(number);
                break;
            case long number:
                writer.WriteNumberValue(number);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case Enum choice:
                writer.WriteStringValue(ScenarioKey.Spell(choice));
                break;
            case IEnumerable items:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    WriteValue(writer, item);
                }

                writer.WriteEndArray();
                break;
            default:
                writer.WriteStartObject();
                foreach (var (name, member) in GivenKeys.Of(value))
                {
                    writer.WritePropertyName(name);
                    WriteValue(writer, member);
                }

                writer.WriteEndObject();
                break;
        }
    }
}
