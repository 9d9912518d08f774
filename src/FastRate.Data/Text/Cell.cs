using System.Globalization;
using System.Numerics;
using System.Text;

namespace FastRate.Data.Text;

/// <summary>A piece of a line, and the column at which it starts, from 1.</summary>
internal readonly record struct Cell(string Text, int Column)
{
    public bool IsNumber => TryParse(Text, decimalComma: true, out _, out _);

    /// <summary>Splits at a delimiter, or at runs of white space if it is a space. Double quotes protect a cell.</summary>
    public static List<Cell> Split(string line, char delimiter, bool trim = true)
    {
        List<Cell> cells = [];
        var text = new StringBuilder();
        bool quoted = false;
        for (int at = 0, start = 0; at <= line.Length; at++)
        {
            if (at == line.Length || (!quoted && (delimiter == ' ' ? char.IsWhiteSpace(line[at]) : line[at] == delimiter)))
            {
                if (delimiter != ' ' || at > start)
                {
                    cells.Add(new(trim ? text.ToString().Trim() : text.ToString(), start + 1));
                }

                text.Clear();
                start = at + 1;
            }
            else if (line[at] != '"' || (quoted && at + 1 < line.Length && line[at + 1] == '"' && ++at > 0))
            {
                text.Append(line[at]);
            }
            else
            {
                quoted = !quoted;
            }
        }

        return cells;
    }

    /// <summary>Reads a real number, or a complex one as MATLAB and NumPy write it.</summary>
    public static bool TryParse(string text, bool decimalComma, out Complex value, out bool isComplex)
    {
        text = (decimalComma ? text.Replace(',', '.') : text).Replace('\u2212', '-');
        isComplex = false;
        if (TryParseReal(text, out double real))
        {
            value = real;
            return true;
        }

        value = default;
        text = text.Trim('(', ')').Replace(" ", "", StringComparison.Ordinal);
        if (text is not [.., >= '0' and <= '9' or '.', 'i' or 'j'])
        {
            return false;
        }

        int sign = text.Length - 2;
        while (sign > 0 && !(text[sign] is '+' or '-' && text[sign - 1] is not ('e' or 'E')))
        {
            sign--;
        }

        isComplex = TryParseReal(text[sign..^1], out double imaginary) && (sign == 0 || TryParseReal(text[..sign], out real));
        value = new(sign == 0 ? 0 : real, imaginary);
        return isComplex;
    }

    private static bool TryParseReal(string text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        value = text.StartsWith('-') ? double.NegativeInfinity : double.PositiveInfinity;
        return text.TrimStart('+', '-').Equals("inf", StringComparison.OrdinalIgnoreCase);
    }
}
