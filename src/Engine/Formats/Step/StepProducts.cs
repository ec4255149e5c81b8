namespace CurveSwarm.Formats;

/// <summary>
/// What a STEP file says of its products (ISO 10303-41 and -44). A representation is a product's shape only if a
/// SHAPE_DEFINITION_REPRESENTATION ties it to the PRODUCT_DEFINITION_SHAPE of a product definition. The same entity also ties
/// representations to properties, to features and to single uses of a part. Those describe a shape, and are not more of it.
/// </summary>
internal sealed class StepProducts
{
    public const string Placing = "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION";

    public StepProducts(IEnumerable<StepEntity> entities)
    {
        foreach (StepEntity entity in entities)
        {
            entity.Placed(() => Note(entity));
        }
    }

    /// <summary>The representations that are the shapes of product definitions.</summary>
    public List<(StepEntity Product, StepEntity Representation)> Shapes { get; } = [];

    /// <summary>Those of plain aspects, such as a body that was weighed. Early files keep a product's surfaces in one.</summary>
    public List<(StepEntity Product, StepEntity Representation)> Aspects { get; } = [];

    /// <summary>Those of properties, aspects and uses.</summary>
    public HashSet<StepEntity> Descriptions { get; } = [];

    /// <summary>Each product with an assembly that uses it.</summary>
    public HashSet<(StepEntity Part, StepEntity Whole)> Uses { get; } = [];

    /// <summary>The use that each relationship of representations gives a place to.</summary>
    public Dictionary<StepEntity, (StepEntity Part, StepEntity Whole)> Placements { get; } = [];

    /// <summary>Relationships that say again, from further up an assembly, where a part already is.</summary>
    public HashSet<StepEntity> Restatements { get; } = [];

    private static bool IsProduct(StepEntity entity) =>
        entity.Is("PRODUCT_DEFINITION") || entity.Is("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS");

    private static bool IsUse(StepEntity entity) =>
        entity.Is("NEXT_ASSEMBLY_USAGE_OCCURRENCE") || entity.Is("QUANTIFIED_ASSEMBLY_COMPONENT_USAGE");

    private static (StepEntity Part, StepEntity Whole) Use(StepEntity usage)
    {
        StepValues values = usage.Own("PRODUCT_DEFINITION_RELATIONSHIP", 0);
        return (values.Entity(4), values.Entity(3));
    }

    /// <summary>What a property is a property of. An aspect has its product's shape in the same place.</summary>
    private static StepEntity? Owner(StepEntity? property) => property?.Own("PROPERTY_DEFINITION", 0).Find(2);

    private void Note(StepEntity entity)
    {
        if (IsUse(entity))
        {
            Uses.Add(Use(entity));
        }
        else if (entity.Is(Placing) && entity.Own(Placing, 0) is var placing && Owner(placing.Entity(1)) is { } usage)
        {
            if (IsUse(usage))
            {
                Placements.TryAdd(placing.Entity(0), Use(usage));
            }
            else if (usage.Is("SPECIFIED_HIGHER_USAGE_OCCURRENCE"))
            {
                Restatements.Add(placing.Entity(0));
            }
        }
        else if (entity.Is("SHAPE_DEFINITION_REPRESENTATION") || entity.Is("PROPERTY_DEFINITION_REPRESENTATION"))
        {
            StepValues values = entity.Own("PROPERTY_DEFINITION_REPRESENTATION", 0);
            if (values.Find(0) is { } property && values.Find(1) is { } representation)
            {
                Define(property, representation);
            }
        }
    }

    private void Define(StepEntity property, StepEntity representation)
    {
        bool isShape = property.Is("PRODUCT_DEFINITION_SHAPE");
        StepEntity? owner = isShape || property.Is("PROPERTY_DEFINITION") ? Owner(property) : null;
        if (isShape && owner is not null && IsProduct(owner))
        {
            Shapes.Add((owner, representation));
        }
        else if (!isShape || (owner is not null && IsUse(owner)))
        {
            Descriptions.Add(representation);
        }

        if (owner is { Records: [{ Type: "SHAPE_ASPECT" }] } && Owner(Owner(owner)) is { } product)
        {
            Aspects.Add((product, representation));
        }
    }
}
