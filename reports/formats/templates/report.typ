#let ink = (pass: rgb("#14663f"), fail: rgb("#a8320c"), soft: rgb("#4d5761"), rule: rgb("#b9c2cb"))
#let fonts = ("Libertinus Serif", "DejaVu Sans")

#let word(body) = text(font: fonts, body)
#let slanted(body) = text(font: fonts, style: "italic", body)
#let mono(body) = text(font: "DejaVu Sans Mono", size: 0.82em, body)
#let passing(body) = text(fill: ink.pass, weight: "bold", body)
#let failing(body) = text(fill: ink.fail, weight: "bold", body)
#let small(body) = text(size: 8.5pt, fill: ink.soft, body)

#let verdict(colour, body) = block(
  width: 100%, breakable: false, stroke: (left: 2pt + colour), inset: (left: 8pt, y: 2pt), body,
)
#let warnings(body) = block(width: 100%, fill: rgb("#fff6df"), inset: 7pt, text(size: 9.5pt, body))
#let verbatim(..lines) = block(width: 100%, fill: luma(246), inset: 6pt, {
  set par(leading: 0.4em, spacing: 0.4em, hanging-indent: 3em)
  set text(size: 8.8pt)
  for line in lines.pos() { par(mono(if line == [] { " " } else { line })) }
})
#let running(body) = block(inset: (left: 1.5em), above: 1.1em, below: 1.1em, {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  par(hanging-indent: 2em, leading: 0.7em, body)
})
#let tabled(caption, note, short, body) = block(breakable: not short, above: 1.3em, below: 1.3em, width: 100%, {
  block(sticky: true, below: 0.6em, text(size: 9pt, caption))
  {
    set par(leading: 0.45em)
    set text(size: 8.5pt, number-width: "tabular")
    body
  }
  if note != [] { block(above: 0.6em, small(note)) }
})
#let pictured(path, width, alt, caption) = block(breakable: false, width: 100%, above: 1.3em, below: 1.3em, {
  align(center, image(path, width: width, alt: alt))
  block(above: 0.6em, text(size: 9pt, caption))
})

#let report(title, authors, byline, opening, keywords, body) = {
  set document(title: title, author: authors, keywords: keywords, date: none)
  set page(paper: "a4", margin: 20mm, numbering: "1")
  set text(font: fonts, size: 10.5pt, lang: "en", hyphenate: false, ligatures: false, cjk-latin-spacing: none)
  set par(leading: 0.58em, spacing: 0.9em)
  set list(indent: 0.4em, spacing: 0.7em)
  set enum(numbering: "[1]", spacing: 0.7em)
  set table(stroke: none)
  show math.equation.where(block: true): set par(leading: 0.8em)
  set sub(typographic: false, size: 0.72em)
  set super(typographic: false, size: 0.72em)
  show heading.where(level: 1): set text(size: 13pt)
  show heading.where(level: 2): set text(size: 11pt)
  show heading: set block(above: 1.5em, below: 0.8em)
  block(below: 0.9em, text(size: 18pt, weight: "bold", title))
  if byline != "" { block(text(size: 12pt, byline)) }
  block(text(fill: ink.soft, opening))
  body
}
