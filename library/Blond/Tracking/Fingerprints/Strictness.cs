namespace Blond;

/// <summary>How strictly two fingerprints are compared.</summary>
/// <param name="AllowsRounding">Whether numbers may differ in their last digits.</param>
/// <param name="HasSameSource">Whether both come from one source text. Its compiled code may still differ, with <c>--debug</c>.</param>
internal readonly record struct Strictness(bool AllowsRounding, bool HasSameSource)
{
    public static Strictness Between(Origin present, Origin stored) =>
        new(AllowsRounding: present.Arithmetic != stored.Arithmetic, HasSameSource: present.Source == stored.Source);

    public bool Accepts(Fact present, Fact stored)
    {
        if (present == stored)
        {
            return true;
        }

        if (present.Kind != stored.Kind)
        {
            return false;
        }

        return present.Kind switch
        {
            FactKind.Code => present.Hash == stored.Hash || (HasSameSource && present.Number == stored.Number),
            FactKind.Numbers => AllowsRounding && present.MatchesWithinRounding(stored),
            _ => AllowsRounding && present.Hash == stored.Hash && present.MatchesWithinRounding(stored),
        };
    }
}
