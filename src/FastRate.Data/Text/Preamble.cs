using System.Globalization;
using System.Text.RegularExpressions;

namespace FastRate.Data.Text;

/// <summary>The lines above a matrix. Most are titles, but one that changes the numbers must never be dropped as such.</summary>
internal static partial class Preamble
{
    /// <summary>The factor that a line gives and nothing else, such as "1.0e-03 *" or "× 10⁻³"; otherwise null.</summary>
    public static double? FactorOf(string line)
    {
        Match match = line.Length < 100 ? Factor().Match(Plain(line)) : Match.Empty;
        string text = match.Groups["power"].Success ? $"1e{match.Groups["power"].Value}" : match.Groups["number"].Value;
        return match.Groups["times"].Captures.Count == 1 && double.TryParse(text, CultureInfo.InvariantCulture, out double factor)
            ? factor
            : null;
    }

    /// <summary>Throws if the title is code that goes on into the matrix, and warns if its words suggest a change.</summary>
    public static void Check(TextLine title, List<string> warnings)
    {
        string text = Plain(title.Text), shown = Quoting.Excerpt(title.Text.AsSpan().Trim());
        if (GoesOn().IsMatch(text))
        {
            throw title.Fault(1, $"'{shown}' stands before the matrix, and may change it. Leave only the matrix.");
        }

        if (Suggestive().IsMatch(text))
        {
            warnings.Add($"line {title.Number} was taken for a title, so no factor or transpose in '{shown}' was applied.");
        }
    }

    /// <summary>
    /// The first of the lines that lead on into this one, by an open parenthesis, an operator or a continuation.
    /// </summary>
    public static int StartOfStatement(List<TextLine> lines, int last)
    {
        int first = last;
        for (int line = last - 1, open = 0; line >= 0; line--)
        {
            open += lines[line].Text.AsSpan().Count('(') - lines[line].Text.AsSpan().Count(')');
            (first, open) = open > 0 || (line + 1 == first && Continued().IsMatch(lines[line].Text)) ? (line, 0) : (first, open);
        }

        return first;
    }

    public static string WithoutContinuation(string line) => Continued().Replace(line, " ");

    // Superscripts become an exponent, and the padding of a sheet's row goes.
    private static string Plain(string line) => Superscripts()
        .Replace(
            line, digits => "^" + string.Concat(digits.Value.Select(letter => "0123456789-+"["⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".IndexOf(letter)])))
        .Replace('\u2212', '-').Trim(' ', '\t', ',', ';', '"');

    [GeneratedRegex("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")]
    private static partial Regex Superscripts();

    // A pasted 10⁻³ loses its superscript, and becomes 10-3.
    [GeneratedRegex(
        @"^\(?\s*(?<times>[*×x·])?\s*(10\s*((\^|\*\*)\s*[({]?(?<power>[-+]?\d+)[)}]?|(?<power>-\d+))"
        + @"|(?!10\d)(?<number>\d+(\.\d*)?([eE][-+]?\d+)?))\s*(?<times>\.?[*×x·])?\s*\)?$")]
    private static partial Regex Factor();

    [GeneratedRegex(@"([\w)\]]\s*(\.?[*/^]|[×·@])|[\w.]\(|=\s*[-(])\s*(\.\.\.|\\)?$(?<!\*\*\*?)(?<!^[*=].*\*)|=.*(\.\.\.|\\)$")]
    private static partial Regex GoesOn();

    [GeneratedRegex(@"\s*(\.\.\.|\\)\s*$")]
    private static partial Regex Continued();

    [GeneratedRegex(
        @"transpos|(?<![\w.])(1(\.0*)?e[-+]?\d|10\s*(\^|\*\*|-\d+\s*[×x*]))"
        + @"|\b(scale|scaled|factor|times|divided|multipl\w+)\b.*\d"
        + @"|(?<![\w)]\s*)[×x*]\s*\d|\d\s*[×x*]\s*\)?$|\w(\.T|\.?')\s*=?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Suggestive();
}
