using System.Xml;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>An element of an SVG file, with the place where its name stands in the text.</summary>
internal sealed class SvgElement
{
    private const string Namespace = "http://www.w3.org/2000/svg", LinkNamespace = "http://www.w3.org/1999/xlink";
    private const string InkscapeNamespace = "http://www.inkscape.org/namespaces/inkscape";
    private const int EntityCharacters = 2_000_000;

    private readonly List<(string Name, string Value)> _attributes = [];

    private SvgElement(XmlReader xml)
    {
        Name = xml.NamespaceURI is Namespace or "" ? xml.LocalName : "";
        Line = ((IXmlLineInfo)xml).LineNumber;
        Column = ((IXmlLineInfo)xml).LinePosition;
        while (xml.MoveToNextAttribute())
        {
            if (xml.NamespaceURI is "" or LinkNamespace || (xml.NamespaceURI, xml.LocalName) is (InkscapeNamespace, "label"))
            {
                _attributes.Add((xml.LocalName, xml.Value));
            }
        }

        xml.MoveToElement();
    }

    /// <summary>Its local name; empty for an element of another vocabulary.</summary>
    public string Name { get; }

    public int Line { get; }

    public int Column { get; }

    /// <summary>Where the name in its end tag stands, if it has one.</summary>
    public (int Line, int Column)? EndTag { get; private set; }

    public List<SvgElement> Children { get; } = [];

    /// <summary>The text of a style element.</summary>
    public List<string>? StyleSheet { get; private set; }

    public long AttributeLength => _attributes.Sum(attribute => (long)attribute.Value.Length);

    public bool IsGroup => Name is "svg" or "g" or "a" or "switch";

    public string Place => $"line {Line}, <{Name}>";

    public string? this[string attribute]
    {
        get
        {
            foreach ((string name, string value) in _attributes)
            {
                if (name == attribute)
                {
                    return value;
                }
            }

            return null;
        }
    }

    /// <summary>Every element in document order, so the root is first. Nothing outside the text is ever loaded.</summary>
    public static List<SvgElement> ReadAll(TextReader text)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            XmlResolver = null,
            MaxCharactersFromEntities = EntityCharacters,
        };
        try
        {
            using var xml = XmlReader.Create(text, settings);
            return ReadAll(xml);
        }
        catch (XmlException error)
        {
            throw new InputException(
                error.Message.Contains(nameof(settings.MaxCharactersFromEntities), StringComparison.Ordinal)
                    ? "its entities expand past the limit of 2 million characters."
                    : $"line {Math.Max(error.LineNumber, 1)}: this is not well-formed XML. {error.Message}",
                error);
        }
    }

    private static List<SvgElement> ReadAll(XmlReader xml)
    {
        List<SvgElement> all = [];
        Stack<SvgElement> open = [];
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                var element = new SvgElement(xml);
                if (open.Count >= Limits.Nesting)
                {
                    throw new InputException($"line {element.Line}: elements nest past the limit of {Limits.Nesting}.");
                }

                if (open.TryPeek(out SvgElement? parent))
                {
                    parent.Children.Add(element);
                }

                all.Add(element);
                if (!xml.IsEmptyElement)
                {
                    open.Push(element);
                }
            }
            else if (xml.NodeType == XmlNodeType.EndElement)
            {
                open.Pop().EndTag = (((IXmlLineInfo)xml).LineNumber, ((IXmlLineInfo)xml).LinePosition);
            }
            else if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && open.Peek() is { Name: "style" } style)
            {
                style.StyleSheet ??= [];
                style.StyleSheet.Add(xml.Value);
            }
        }

        return all;
    }
}
