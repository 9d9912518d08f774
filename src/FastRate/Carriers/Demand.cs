using System.Numerics.Tensors;
using FastRate.Model.Goals;
using FastRate.Numerics.Highs;

namespace FastRate.Carriers;

/// <summary>
/// The objective's side of the master. A linear one prices the columns by its slopes. Any other has pieces, which buy each link's
/// rate in a row of its own; corners of boxes also have a row for its power, and one that mixes them.
/// </summary>
internal sealed unsafe class Demand(Spectrum spectrum, LinearProgram program, Arena arena)
{
    // The rates that rows are scaled by fall no faster than this, and never to 0.
    private const double FastestFall = 1.0 / 16, LeastRate = 1e-100;

    // As shares of a link's ceiling: the rate that stands in for none at the start, and the least that a box's row is scaled by.
    private const double StartingRate = 1e-3, LeastBoxedRate = 1e-2;

    // This share of the ceiling keeps the entries of a link that has next to no rate within what HiGHS takes.
    private const double LeastScaledRate = 1e-9;

    // A mixture whose objective changes by less than this share of the resolution needs no new slopes or chords.
    private const double LeastMove = 1e-3;

    private readonly PieceList pieces = new(arena);
    private readonly PriceList slopes = new(spectrum, arena);
    private readonly double* nearRates = arena.Zeros<double>(arena.MaxLinks), nearSpent = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* terms = arena.Zeros<double>(arena.MaxLinks), allowed = arena.Zeros<double>(arena.MaxLinks);
    private double lastValue;

    /// <summary>The sums of the last mixture, near which the objective is described the best.</summary>
    public Sums Near => new(new(nearRates, spectrum.Links), new(nearSpent, spectrum.Links));

    /// <summary>The last mixture was much better than those sums, so that describing the objective again may find more.</summary>
    public bool HasMoved { get; private set; }

    /// <summary>For boxes, each link's term and power as the last mixture of its corners has them.</summary>
    public ReadOnlySpan<double> Terms => new(terms, spectrum.Links);

    /// <inheritdoc cref="Terms"/>
    public ReadOnlySpan<double> Allowed => new(allowed, spectrum.Links);

    public int Rows => spectrum.Links * Shape switch { Shape.Concave => 1, Shape.Boxed => 3, _ => 0 };

    /// <summary>Its first rows, which a mixture may be unable to keep.</summary>
    public int BreakableRows => Shape == Shape.Boxed ? 2 * spectrum.Links : 0;

    public int Columns => pieces.All.Length;

    private Shape Shape => spectrum.Goal.Shape;

    public void StartNear(Sums sums)
    {
        for (int k = 0; k < spectrum.Links; k++)
        {
            (nearRates[k], nearSpent[k]) =
                (sums.Rates[k] > 0 ? sums.Rates[k] : Math.Max(StartingRate * spectrum.Ceiling[k], LeastRate), sums.Spent[k]);
        }

        lastValue = double.NegativeInfinity;
    }

    public void AddRows(double resolution)
    {
        pieces.Clear();
        slopes.All.Clear();
        spectrum.Goal.Describe(spectrum, Near, resolution, pieces);
        if (Rows == 0)
        {
            spectrum.Goal.Slopes(spectrum, Near, slopes.Slopes);
        }

        slopes.Settle();
        for (int row = 0; row < Rows; row++)
        {
            (double lower, double upper) = row < 2 * spectrum.Links
                ? (double.NegativeInfinity, 0.0)
                : (Master.RowSize, Master.RowSize);
            program.AddRow(lower, upper);
        }
    }

    /// <summary>Writes a pooled column's entries in these rows, and returns what it adds to the objective.</summary>
    [MethodImpl(Hot)]
    public double Supply(ReadOnlySpan<double> rates, ReadOnlySpan<double> spent, Span<double> rows)
    {
        for (int k = 0; k < spectrum.Links && Rows > 0; k++)
        {
            rows[k] = -rates[k] * RateScale(k);
            if (Shape == Shape.Boxed)
            {
                rows[spectrum.Links + k] = spent[k] * PowerScale(k);
            }
        }

        return slopes.Profit(rates, spent);
    }

    /// <param name="scale">Of the objective.</param>
    /// <param name="column">Room for a whole column.</param>
    /// <param name="firstRow">The first of these rows in it.</param>
    [MethodImpl(Hot)]
    public void AddColumns(double scale, Span<double> column, int firstRow)
    {
        Span<double> rows = column[firstRow..];
        foreach (Piece piece in pieces.All)
        {
            column.Clear();
            for (int k = Math.Max(piece.Link, 0); k < spectrum.Links && (k == piece.Link || piece.Link == Piece.EveryLink); k++)
            {
                rows[k] = piece.Rate * (k == piece.Link ? 1 : spectrum.Weight[k]) * RateScale(k);
            }

            if (Shape == Shape.Boxed)
            {
                rows[spectrum.Links + piece.Link] = -piece.Spent * PowerScale(piece.Link);
                rows[(2 * spectrum.Links) + piece.Link] = Master.RowSize;
            }

            program.AddColumn(piece.Value * scale, 0, piece.Most, column);
        }
    }

    public void ReadPrices(ReadOnlySpan<double> duals, double unit, PriceList prices)
    {
        slopes.All.CopyTo(prices.All);
        for (int k = 0; k < spectrum.Links && Rows > 0; k++)
        {
            prices.OfRates[k] = Math.Max(duals[k], 0) * RateScale(k) * unit;
            if (Shape == Shape.Boxed)
            {
                prices.Slopes.OfPowers[k] = Math.Max(duals[spectrum.Links + k], 0) * PowerScale(k) * unit;
            }
        }
    }

    /// <summary>
    /// Moves on to a new mixture, and returns its objective. With boxes, that is what their corners make of it.
    /// </summary>
    public double Follow(Sums mixture, ReadOnlySpan<double> amounts, double resolution)
    {
        new Span<double>(terms, spectrum.Links).Clear();
        new Span<double>(allowed, spectrum.Links).Clear();
        for (int index = 0; index < amounts.Length && Shape == Shape.Boxed; index++)
        {
            Piece corner = pieces.All[index];
            terms[corner.Link] += amounts[index] * corner.Value;
            allowed[corner.Link] += amounts[index] * corner.Spent;
        }

        for (int k = 0; k < spectrum.Links; k++)
        {
            double least = Shape switch
            {
                Shape.Ratio => 0,
                Shape.Boxed => LeastBoxedRate * spectrum.Ceiling[k],
                _ => nearRates[k] * FastestFall,
            };
            (nearRates[k], nearSpent[k]) = (Math.Max(Math.Max(mixture.Rates[k], least), LeastRate), mixture.Spent[k]);
        }

        double value = Shape == Shape.Boxed ? TensorPrimitives.Sum(Terms) : spectrum.Value(mixture);
        (HasMoved, lastValue) =
            (Shape is Shape.Ratio or Shape.Concave && !(Math.Abs(value - lastValue) <= LeastMove * resolution), value);
        return value;
    }

    private double RateScale(int k) => Master.RowSize / Math.Max(nearRates[k], LeastScaledRate * spectrum.Ceiling[k]);

    private double PowerScale(int k) =>
        spectrum.Weight[k] > 0 ? Master.RowSize * spectrum.Inefficiency(k) / spectrum.Consumed(k, nearSpent[k]) : 0;
}
