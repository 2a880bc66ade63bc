namespace Blond.Python;

/// <summary>A <see cref="ParticleBlock"/> while a Python element works on it.</summary>
/// <remarks>NumPy views a copy of the coordinates, so an array that Python keeps never points into the engine's memory.</remarks>
public sealed unsafe class LentBlock
{
    // The block lives on the stack of Lend, which clears this pointer before it returns.
#pragma warning disable CS8500
    private ParticleBlock* block;

    private LentBlock(ParticleBlock* block)
    {
        this.block = block;
        Coordinates = [.. block->DeltaT, .. block->DeltaE];
    }

    /// <summary>Every Δt, and then every ΔE.</summary>
    public double[] Coordinates { get; }

    /// <inheritdoc cref="ParticleBlock.Ring"/>
    public RingState Ring => Block.Ring;

    /// <inheritdoc cref="ParticleBlock.Turn"/>
    public long Turn => Block.Turn;

    /// <inheritdoc cref="ParticleBlock.Bunch"/>
    public int Bunch => Block.Bunch;

    /// <inheritdoc cref="ParticleBlock.FirstId"/>
    public long FirstId => Block.FirstId;

    private ParticleBlock Block => block is not null
        ? *block
        : throw new InputException("A block of particles was used after its element had returned. Use it only inside the element.");

    /// <summary>Loses the particles at these places in the block.</summary>
    public void Lose(long[] indices)
    {
        var present = Block;
        foreach (var index in indices)
        {
            present.Lose((int)index);
        }
    }

    /// <summary>A standard normal number for each particle.</summary>
    public double[] Normals(int draw)
    {
        var present = Block;
        var normals = new double[present.DeltaT.Length];
        for (var index = 0; index < normals.Length; index++)
        {
            normals[index] = present.Normal(index, draw);
        }

        return normals;
    }

    internal static void Lend(ParticleBlock block, Callback element)
    {
        var lent = new LentBlock(&block);
        try
        {
            element.Function(lent);
        }
        finally
        {
            lent.block = null;
        }

        // A lost particle stays lost, whatever the element has assigned to it.
        var count = block.DeltaT.Length;
        for (var index = 0; index < count; index++)
        {
            if (!double.IsNaN(block.DeltaT[index]))
            {
                block.DeltaT[index] = lent.Coordinates[index];
                block.DeltaE[index] = lent.Coordinates[count + index];
            }
        }
    }
#pragma warning restore CS8500
}
