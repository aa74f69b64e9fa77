namespace EdgeAgent.Hardware;

/// <summary>One input of a chip: the value, and what the chip itself saw, for commissioning.</summary>
public readonly record struct Measurement(Reading Reading, double Raw, string RawUnit)
{
    public static Measurement Bad(Quality quality) => new(Reading.Bad(quality), double.NaN, "");
}

/// <summary>A chip with one or more inputs. It opens itself on first use and again after any failure, so it recovers unaided.</summary>
public abstract class Chip : IDisposable
{
    /// <summary>Why the chip could not be read last time, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>What is wrong although the chip could be read.</summary>
    private protected string? Remark { get; set; }

    /// <summary>Reads every input. Failing hardware shows as bad quality, never as an exception.</summary>
    public void Read(Span<Measurement> inputs)
    {
        try
        {
            ReadInputs(inputs);
            Problem = Remark;
        }
        catch (Exception e) when (Board.IsHardwareFailure(e))
        {
            Problem = e.Message;
            inputs.Fill(Measurement.Bad(Quality.Absent));
            Close();
        }
    }

    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    protected abstract void ReadInputs(Span<Measurement> inputs);

    protected abstract void Close();
}
