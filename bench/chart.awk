# Draws lines of "series|length|seconds" as an SVG chart with a logarithmic time axis.
function x(n) { return left + (n - shortest) * (right - left) / (longest - shortest) }
function y(power) { return bottom - (power - lowest) * (bottom - top) / (highest - lowest) }
function text(at_x, at_y, anchor, words) {
  printf "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", at_x, at_y, anchor, words
}

BEGIN {
  FS = "|"
  left = 70; right = 620; top = 20; bottom = 330
  shortest = lowest = 99; longest = highest = -99
  split("#0072b2 #d55e00 #009e73 #cc79a7 #e69f00", colors, " ")
}

{
  if (!($1 in number)) { number[$1] = ++series_count; name[series_count] = $1 }
  series[NR] = number[$1]; size[NR] = $2
  power[NR] = log($3 > 1e-4 ? $3 : 1e-4) / log(10)
  below = int(power[NR] + 100) - 100
  if ($2 < shortest) shortest = $2
  if ($2 > longest) longest = $2
  if (below < lowest) lowest = below
  if (below + 1 > highest) highest = below + 1
}

END {
  if (longest == shortest) longest++
  print "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 640 380\" font-family=\"sans-serif\" font-size=\"13\">"
  print "<title>CPU time to exhaust each length</title>"
  print "<rect width=\"640\" height=\"380\" fill=\"white\"/>"
  for (p = lowest; p <= highest; p++) {
    printf "<path d=\"M%d %.1fH%d\" stroke=\"#ddd\"/>\n", left, y(p), right
    text(left - 10, y(p) + 4, "end", p < 0 ? 10 ^ (p + 3) " ms" : 10 ^ p " s")
  }
  for (n = shortest; n <= longest; n++) text(x(n), bottom + 20, "middle", n)
  text((left + right) / 2, bottom + 42, "middle", "CPU time to exhaust all programs of up to this many instructions")
  for (s = 1; s <= series_count; s++) {
    points = ""
    for (i = 1; i <= NR; i++) {
      if (series[i] != s) continue
      points = points sprintf("%.1f,%.1f ", x(size[i]), y(power[i]))
      printf "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\" fill=\"%s\"/>\n", x(size[i]), y(power[i]), colors[s]
    }
    printf "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\"/>\n", points, colors[s]
    key = bottom - 18 * (series_count - s) - 14
    printf "<circle cx=\"%d\" cy=\"%d\" r=\"4\" fill=\"%s\"/>\n", right - 210, key - 4, colors[s]
    text(right - 200, key, "start", name[s])
  }
  print "</svg>"
}
