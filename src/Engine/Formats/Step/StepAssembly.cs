using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>
/// Finds a STEP file's shapes, and how they are placed in each other. A product's shape is its own representations, and those
/// that are related to them without a transformation. The file shows the products that no assembly uses.
/// </summary>
internal sealed class StepAssembly
{
    private const string Relationship = "REPRESENTATION_RELATIONSHIP", Transformed = Relationship + "_WITH_TRANSFORMATION";

    // The items that are a model by themselves, unlike a face or an edge.
    private static readonly string[] Models = ["_BREP", "_WITH_VOIDS", "_MODEL", "_SET"];

    private readonly ReadWarnings _warnings;
    private readonly StepProducts _products;
    private readonly Dictionary<StepEntity, StepRepresentation> _representations = [];

    // The product whose own shape each representation is, and the representations that share axes with each.
    private readonly Dictionary<StepEntity, StepEntity> _owners = [];
    private readonly ILookup<StepEntity, StepEntity> _links;

    // The shape of each product and of each representation, and those of representations that are mapped without their product.
    private readonly Dictionary<StepEntity, StepShape> _shapes = [], _excerpts = [];
    private readonly List<StepShape> _all = [];
    private int _mapped;

    private StepAssembly(IReadOnlyCollection<StepEntity> entities, ReadWarnings warnings)
    {
        _warnings = warnings;
        _products = new(entities);
        foreach (StepEntity entity in entities)
        {
            if (entity.Placed(() => StepRepresentation.Of(entity)) is { } representation)
            {
                _representations.Add(entity, representation);
            }
        }

        _products.Shapes.RemoveAll(shape => !_representations.ContainsKey(shape.Representation));
        _products.Shapes.ForEach(shape => _owners.TryAdd(shape.Representation, shape.Product));
        Relation[] relations = [.. entities.Select(entity => entity.Placed(() => RelationOf(entity))).OfType<Relation>()];
        _links = relations.Where(relation => !Places(relation))
            .SelectMany(link => new[] { (From: link.First, To: link.Second), (From: link.Second, To: link.First) })
            .ToLookup(link => link.From, link => link.To);
        foreach (IGrouping<StepEntity, StepEntity> product in
            _products.Shapes.GroupBy(shape => shape.Product, shape => shape.Representation))
        {
            _shapes[product.Key] = NewShape(WithLinked(product));
        }

        foreach (Relation relation in relations.Where(Places))
        {
            relation.Entity.Placed(() => Place(relation));
        }
    }

    /// <summary>The shapes that are in no other. A file with none is one shape of whatever nothing refers to.</summary>
    public static StepShape[] Roots(IReadOnlyCollection<StepEntity> entities, ReadWarnings warnings)
    {
        var assembly = new StepAssembly(entities, warnings);
        if (assembly._representations.Count > 0)
        {
            return assembly.Roots();
        }

        HashSet<StepEntity> used = [.. entities.SelectMany(entity => entity.Placed(() => entity.References.ToArray()))];
        return [new("the file", [new("the file", [.. entities.Where(entity => !used.Contains(entity))], entities)])];
    }

    private static HashSet<StepEntity> GeometryIn(StepShape[] roots)
    {
        HashSet<StepShape> shapes = [.. roots];
        for (Stack<StepShape> pending = new(roots); pending.TryPop(out StepShape? shape);)
        {
            shape.Parts.Select(part => part.Shape).Where(shapes.Add).ToList().ForEach(pending.Push);
        }

        return [.. shapes.SelectMany(shape => shape.Representations).SelectMany(each => each.Geometry)];
    }

    /// <summary>Geometry that no product places is skipped, unless the products show nothing.</summary>
    private StepShape[] Roots()
    {
        AddAspects();
        AddMappedItems();
        HashSet<StepShape?> used = [.. _products.Uses.Select(use => _shapes.GetValueOrDefault(use.Part))];
        StepShape[] roots = [.. _all.Where(shape => !shape.IsPart && !used.Contains(shape))];
        HashSet<StepEntity> shown = GeometryIn(roots);
        StepEntity[] others = [.. Undescribed().Where(other => !_representations[other].Geometry.All(shown.Contains))];
        if (_owners.Count > 0 && (shown.Count > 0 || others.Length == 0))
        {
            Array.ForEach(others, other => _warnings.Skip($"{Words.Printable(other.Type)} that no product places"));
            return roots;
        }

        if (_owners.Count > 0)
        {
            _warnings.Add("no product places any of its geometry, so that is read where it is defined.");
        }

        StepShape[] shapes = [.. Undescribed().Select(ShapeOf).Distinct()];
        AddMappedItems();

        // Shapes that include each other are all parts, and would be lost without a word.
        roots = Array.FindAll(shapes, shape => !shape.IsPart);
        return roots.Length > 0 ? roots : shapes;
    }

    private IEnumerable<StepEntity> Undescribed() =>
        _representations.Keys.Where(each => _owners.ContainsKey(each) || !_products.Descriptions.Contains(each));

    private Relation? RelationOf(StepEntity entity)
    {
        if (!(entity.Is("SHAPE_" + Relationship) || entity.Is(Transformed)) || _products.Restatements.Contains(entity))
        {
            return null;
        }

        StepValues values = entity.Own(Relationship, 0);
        var relation = new Relation(entity, values.Entity(2), values.Entity(3));
        return _representations.ContainsKey(relation.First) && _representations.ContainsKey(relation.Second) ? relation : null;
    }

    private bool Places(Relation relation) => relation.Entity.Is(Transformed) || UseOf(relation) is not null;

    /// <summary>The part and the assembly that a relation is between, if the products tell.</summary>
    private (StepEntity Part, StepEntity Whole)? UseOf(Relation relation)
    {
        if (_products.Placements.TryGetValue(relation.Entity, out (StepEntity Part, StepEntity Whole) use))
        {
            return use;
        }

        return !_owners.TryGetValue(relation.First, out StepEntity? first)
            || !_owners.TryGetValue(relation.Second, out StepEntity? second) ? null
            : _products.Uses.Contains((first, second)) ? (first, second)
            : _products.Uses.Contains((second, first)) ? (second, first)
            : null;
    }

    /// <summary>These representations, and all that share axes with them without being another product's.</summary>
    private List<StepEntity> WithLinked(IEnumerable<StepEntity> own)
    {
        HashSet<StepEntity> met = [];
        List<StepEntity> members = [.. own.Where(met.Add)];
        for (int i = 0; i < members.Count; i++)
        {
            members.AddRange(_links[members[i]].Where(other => !_owners.ContainsKey(other) && met.Add(other)));
        }

        return members;
    }

    private StepShape NewShape(List<StepEntity> members)
    {
        var shape = new StepShape(members[0].Place, members.ConvertAll(member => _representations[member]));
        members.ForEach(member => _shapes.TryAdd(member, shape));
        _all.Add(shape);
        return shape;
    }

    private StepShape ShapeOf(StepEntity representation) =>
        _shapes.GetValueOrDefault(representation) ?? NewShape(WithLinked([representation]));

    private void Place(Relation relation)
    {
        (StepEntity Part, StepEntity Whole)? use = UseOf(relation);
        StepShape? part = use is null ? null : _shapes.GetValueOrDefault(use.Value.Part);
        StepShape? whole = use is null ? null : _shapes.GetValueOrDefault(use.Value.Whole);
        StepRepresentation first = _representations[relation.First], second = _representations[relation.Second];
        (Affine inFirst, Affine inSecond) = AxesOf(relation);

        // The part should be named first, but programs differ. Without a use, geometry that is no product's is the part.
        static bool Has(StepShape? shape, StepRepresentation member) => shape?.Representations.Contains(member) == true;
        bool isReversed = use is null
            ? _owners.ContainsKey(relation.First) && !_owners.ContainsKey(relation.Second) && second.Geometry.Any()
            : !Has(part, first) && (Has(part, second) || Has(whole, first));
        if (isReversed)
        {
            (first, second, inFirst, inSecond) = (second, first, inSecond, inFirst);
        }

        // One use of a part may have a shape of its own, as a bent hose does.
        part = Has(part, first) ? part! : ShapeOf(isReversed ? relation.Second : relation.First);
        whole ??= ShapeOf(isReversed ? relation.First : relation.Second);
        if (part == whole && first != second)
        {
            _warnings.Skip("transformation within one shape");
            return;
        }

        whole.Add(part, part.Axes(first, inFirst), whole.Axes(second, inSecond));
    }

    /// <summary>The axes in each of two representations that fall on each other.</summary>
    private (Affine InFirst, Affine InSecond) AxesOf(Relation relation)
    {
        if (!relation.Entity.Is(Transformed))
        {
            return (Affine.Identity, Affine.Identity);
        }

        StepEntity transformation = relation.Entity.Own(Transformed, 4).Entity(0);
        if (StepGeometry.IsPlacement(transformation))
        {
            return (Affine.Identity, StepGeometry.Placement(transformation));
        }

        StepValues items = transformation.Own("ITEM_DEFINED_TRANSFORMATION", 0);
        StepEntity one = items.Entity(2), other = items.Entity(3);
        bool HasOnly(StepEntity representation, StepEntity item, StepEntity without) =>
            _representations[representation].Items is var own && own.Contains(item) && !own.Contains(without);
        bool areSwapped = HasOnly(relation.First, other, without: one) && HasOnly(relation.Second, one, without: other);
        return (StepGeometry.Placement(areSwapped ? other : one), StepGeometry.Placement(areSwapped ? one : other));
    }

    /// <summary>An aspect adds to its product only models that no shape has. Any other item points at what is there.</summary>
    private void AddAspects()
    {
        static IEnumerable<StepEntity> WithContents(StepEntity item) => item.Placed(() => item.References.Append(item).ToArray());
        static bool IsModel(StepEntity item) => item.IsAny(Models);
        HashSet<StepEntity>? modelled = null;
        foreach ((StepEntity product, StepEntity aspect) in _products.Aspects)
        {
            if (_shapes.TryGetValue(product, out StepShape? shape) && _representations.GetValueOrDefault(aspect) is { } own)
            {
                modelled ??= [.. Undescribed().SelectMany(each => _representations[each].Items).SelectMany(WithContents)];
                StepEntity[] added = [.. own.Items.Where(item => IsModel(item) && !WithContents(item).Any(modelled.Contains))];
                shape.Representations.Add(own with { Items = added });
            }
        }
    }

    /// <summary>Follows the mapped items of every shape so far, and of those that they bring in.</summary>
    private void AddMappedItems()
    {
        for (; _mapped < _all.Count; _mapped++)
        {
            StepShape shape = _all[_mapped];
            HashSet<StepEntity> met = [];
            foreach (StepRepresentation holder in shape.Representations)
            {
                foreach (StepEntity item in holder.Items.Where(item => item.Is("MAPPED_ITEM") && met.Add(item)))
                {
                    if (!item.Placed(() => Map(shape, holder, item)))
                    {
                        _warnings.Skip(item.Type);
                    }
                }
            }
        }
    }

    /// <summary>Places the copy that a mapped item stands for; false if it maps no shape.</summary>
    private bool Map(StepShape shape, StepRepresentation holder, StepEntity item)
    {
        StepValues values = item.Own("MAPPED_ITEM"), map = values.Entity(0).Own("REPRESENTATION_MAP", 0);
        StepEntity source = map.Entity(1);
        if (!_representations.TryGetValue(source, out StepRepresentation? mapped) || !StepGeometry.IsPlacement(values.Entity(1)))
        {
            return false;
        }

        // A copy of one body of a product is not a copy of the product.
        StepShape part = _excerpts.GetValueOrDefault(source) ?? ShapeOf(source);
        bool isOneBody = part.Representations[0] != mapped && !_owners.ContainsKey(source) && _owners.Count > 0;
        if (isOneBody || (part == shape && holder != mapped))
        {
            part = _excerpts[source] = NewShape([source]);
        }

        Affine own = part.Axes(mapped, StepGeometry.Placement(map.Entity(0)));
        shape.Add(part, own, shape.Axes(holder, StepGeometry.Placement(values.Entity(1))));
        return true;
    }

    private sealed record Relation(StepEntity Entity, StepEntity First, StepEntity Second);
}
