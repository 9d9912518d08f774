using System.Numerics;
using System.Text.RegularExpressions;
using FastRate.Data.Arrays;

namespace FastRate.Data.Text;

/// <summary>A matrix in brackets: MATLAB's, with rows ended by semicolons or line ends, or NumPy's nested lists.</summary>
internal sealed partial class BracketedMatrix(TableRequest request)
{
    private readonly NestedNumbers numbers = new();
    private readonly List<Complex> values = [];
    private bool nested, rowIsOpen, expectsValue, anyComplex, closed;

    public NumericArray Read(List<TextLine> lines, int opening)
    {
        int start = lines[opening].Text.IndexOf('[', StringComparison.Ordinal);
        int first = Preamble.StartOfStatement(lines, opening);
        string before = string.Concat(lines[first..opening].Select(line => Preamble.WithoutContinuation(line.Text)))
            + lines[opening].Text[..start];
        if (!Prefix().IsMatch(before))
        {
            string shown = Quoting.Excerpt(before.AsSpan().Trim());
            throw lines[first].Fault(1, $"'{shown}' stands before the matrix, and may change it. Leave only the matrix.");
        }

        List<string> warnings = [];
        lines[..first].ForEach(title => Preamble.Check(title, warnings));

        string inside = lines[opening].Text[(start + 1)..].Trim();
        nested = (inside.Length == 0 && opening + 1 < lines.Count ? lines[opening + 1].Text.TrimStart() : inside).StartsWith('[');
        numbers.Start(request.Name, mayBeLong: request.Layout != Layout.Matrix);
        for (int line = opening; line < lines.Count; line++)
        {
            ReadLine(lines[line], line == opening ? start : 0);
        }

        long[] shape = closed
            ? numbers.Shape
            : throw lines[^1].Fault(lines[^1].Text.Length, "the matrix has no closing bracket.");
        return MemoryArray.FromText(request.Name, shape, values, anyComplex, new() { Warnings = warnings });
    }

    // An assignment, and a call that only wraps the matrix.
    [GeneratedRegex(
        @"^\s*(>>>?|Out\s*:)?\s*([\p{L}_][\w.]*\s*=)?\s*(<tf\.Tensor: [^<>]*numpy=\s*)?"
        + @"((np\.|numpy\.|torch\.|tf\.|jnp\.)?(array|asarray|matrix|tensor|Tensor|Array|DeviceArray|constant)\s*\()?\s*$")]
    private static partial Regex Prefix();

    // What a print says of an array beside its numbers.
    [GeneratedRegex(
        @"^(\s*,?\s*(dtype|device|shape|size|requires_grad|grad_fn|weak_type)\s*=\s*([\w.]+|'[^']*'|\([\d, ]*\)|<\w+>))*"
        + @"\s*,?\s*\)?>?\s*;?\s*$")]
    private static partial Regex Suffix();

    // NumPy pads a complex number before its sign, so "1. +2.j" is one token.
    [GeneratedRegex(@"[\[\],;]|[^\s\[\],;]*[\d.](?<![ij])\s*[-+]\s?[\d.]+([eE][-+]?\d+)?[ij]\)?|[^\s\[\],;]+")]
    private static partial Regex Token();

    private void ReadLine(TextLine line, int at)
    {
        bool continues = false;
        for (Match token = Token().Match(line.Text, at); token.Success && !closed; token = token.NextMatch())
        {
            at = token.Index + token.Length;
            continues = !nested && token.Value == "..." && line.Text.AsSpan(at).IsWhiteSpace();
            if (!continues)
            {
                Take(token.Value, line, token.Index + 1);
            }
        }

        if (closed && !Suffix().IsMatch(line.Text[at..]))
        {
            string after = Quoting.Excerpt(line.Text.AsSpan(at).Trim());
            throw line.Fault(at + 1, $"'{after}' follows the matrix, and may change it. Leave only the matrix.");
        }

        if (!nested && !continues && !closed)
        {
            Take(";", line, line.Text.Length);
        }
    }

    private void Take(string token, TextLine line, int column)
    {
        try
        {
            switch (token)
            {
                case "[" when nested || !numbers.IsOpen:
                    numbers.Open();
                    break;
                case "]":
                    EndRow();
                    numbers.Close();
                    closed = !numbers.IsOpen;
                    break;
                case ";":
                    EndRow();
                    break;
                case "," when expectsValue:
                    throw new FormatException($"{numbers.Position} is empty. Write 0 for no gain.");
                case ",":
                    break;
                default:
                    AddValue(token);
                    break;
            }

            expectsValue = token is "[" or ",";
        }
        catch (FormatException error)
        {
            throw line.Fault(column, error.Message);
        }
    }

    private void AddValue(string token)
    {
        if (!Cell.TryParse(token, decimalComma: false, out Complex value, out bool isComplex))
        {
            throw new FormatException(DelimitedMatrix.NotANumber(token));
        }

        if (!nested && !rowIsOpen)
        {
            numbers.Open();
            rowIsOpen = true;
        }

        numbers.Add(0);
        values.Add(value);
        anyComplex |= isComplex;
    }

    private void EndRow()
    {
        if (rowIsOpen)
        {
            rowIsOpen = false;
            numbers.Close();
        }
    }
}
