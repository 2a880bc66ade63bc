namespace Blond.Workbench.Tests;

public sealed class PythonHabitTests
{
    [Theory]
    [InlineData("x = x**2;", "C# has no ** for a power. Write Math.Pow(x, 2).")]
    [InlineData("x = 3 * (x + 1) ** 0.5 * 2;", "Math.Pow(x + 1, 0.5)")]
    [InlineData("x = 2*10**11;", "Write 2e11")]
    [InlineData("x = 10**-3;", "Write 1e-3")]
    [InlineData("x**n;", "no ** for a power")]
    [InlineData("x **= 2;", "x = Math.Pow(x, y)")]
    [InlineData("x = x^2;", "^ is exclusive or, not a power. Write Math.Pow(x, 2).")]
    [InlineData("x = 1.5*10^11;", "Write 1.5e11,")]
    [InlineData("var half = n // 2;\nShow(half);", "// starts a comment")]
    [InlineData("x = values[n // 2];", "// starts a comment")]
    [InlineData("var on = True;", "Write true.")]
    [InlineData("Show(None);", "Write null.")]
    [InlineData("if (x > 0 and n > 0) Show(x);", "&&, || and !")]
    [InlineData("var either = x > 0 or n > 0;", "&&, || and !")]
    [InlineData("if (not (x > 0)) Show(x);", "&&, || and !")]
    [InlineData("var off = not on;", "&&, || and !")]
    [InlineData("print(x);", "Show(value)")]
    [InlineData("n = len(values);", "array.Length")]
    [InlineData("foreach (var k in range(3)) Show(k);", "Enumerable.Range")]
    [InlineData("for k in range(3):\n    print(k)", "foreach (var item in items)")]
    [InlineData("for (var value in values) Show(value);", "foreach (var item in items)")]
    [InlineData("x = np.sqrt(2);", "no NumPy")]
    [InlineData("x = math.pi;", "Math.PI")]
    [InlineData("x = sqrt(2);", "Write Math.Sqrt.")]
    [InlineData("x = Math.pi;", "Write Math.PI.")]
    [InlineData("values.append(1);", "Write Add")]
    [InlineData("import numpy as np", "C# has no import")]
    [InlineData("from math import sqrt", "C# has no import")]
    [InlineData("def square(x):\n    return x * x", "C# has no def")]
    [InlineData("if (x > 0) { } elif (x < 0) { }", "else if")]
    [InlineData("if x > 0:\n    Show(x)", "A condition stands in brackets")]
    [InlineData("# for k in all, and not more", "A comment starts with //")]
    [InlineData("x = 1; # volts", "A comment starts with //")]
    [InlineData("Show(table['sigma_dt']);", "write \"sigma_dt\"")]
    [InlineData("Show(table['x']);", "double quotes: \"x\"")]
    [InlineData("simulation.Run(turn_count=100);", "write turn_count: in place of turn_count=")]
    [InlineData("Show(values[1:3]);", "a[1..3]")]
    [InlineData("Show(values[:-1]);", "a[1..3]")]
    [InlineData("x = 3*10^8.m;", "Write 3e8")]
    [InlineData("x = 1.e9;", "Write 1e9 or 1.0e9")]
    [InlineData("x = 5.;", "cannot end in a point")]
    [InlineData("x = 1./2;", "cannot end in a point")]
    [InlineData("x = 2.*x;", "cannot end in a point")]
    [InlineData("Show(f\"x is {x}\");", "starts with $")]
    [InlineData("var z = 2j;", "new Complex")]
    [InlineData("var square = lambda t: t * t;", "x => 2 * x")]
    [InlineData("x = 1 if n > 0 else 2;", "condition ? a : b")]
    [InlineData("values = [2 * v for v in values];", "no list comprehension")]
    [InlineData("voltage = 6e6;", "var voltage =")]
    [InlineData("var list = [1, 2];", "Name the type")]
    [InlineData("values = 2 * values;", "Arrays have no arithmetic")]
    public void A_habit_that_does_not_compile_gets_a_hint(string code, string words) =>
        Verdict.AssertRefused(code, words);

    [Theory]
    [InlineData("x = values[-1];", "write [^1]")]
    [InlineData("x = values.ToList()[-2];", "write [^2]")]
    [InlineData("x = table[\"x\"][-1];", "write [^1]")]
    [InlineData("double frequency = 0, quality = 0; Show(new Resonator(1, quality=1, frequency=1e9));", "passes the value as 'frequency'")]
    [InlineData("Show($\"{x:.3f}\");", "Write F3")]
    [InlineData("Show($\"{x:8.2e}\");", "Write E2")]
    [InlineData("Show($\"{x:.0f}\");", "Write F0")]
    [InlineData("var half = n // 2\n;", "// starts a comment")]
    [InlineData("var part = turns // n\n;", "// starts a comment")]
    public void A_habit_that_compiles_with_another_meaning_is_refused(string code, string words) =>
        Verdict.AssertRefused(code, words);

    [Theory]
    [InlineData("x = new Dictionary<int, double>()[-1];")]
    [InlineData("simulation.Run(turns = 100);")]
    [InlineData("Show($\"{x:0.00%} {x:.0%} {x:0.0e0} {x:F3}\");")]
    [InlineData("var count = 100 // count\n;")]
    [InlineData("var voltage = 6e6 // 6\n;")]
    [InlineData("var sum = n // 2\n    + 1; n = 4; // 2")]
    public void CSharp_that_looks_like_Python_compiles(string code) => Verdict.AssertCompiles(code);

    [Theory]
    [InlineData("x = 5 // in volts, or not\nShow(x);", "error CS1002")]
    [InlineData("Show(\"a # b and x**2: 5.\" + x) Show(x);", "error CS1002")]
    [InlineData("Show(n is not 1 and not 2) Show(x);", "error CS1002")]
    [InlineData("Show(values[n > 0 ? 1 : 2]) Show(x);", "error CS1002")]
    [InlineData("x = 1.5.ns + missing;", "error CS0103")]
    public void An_error_of_another_kind_keeps_the_words_of_the_compiler(string code, string words) =>
        Verdict.AssertRefused(code, words);

    [Fact]
    public void The_hint_for_a_power_is_the_only_error_of_its_line() =>
        Assert.Equal("study.csx(2,7): error: C# has no ** for a power. Write Math.Pow(x, 2).\n    x = x**2;", Verdict.Of("x = x**2;"));
}
