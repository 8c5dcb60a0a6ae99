"""From an instrument's file to an x and a y with units.

`tables` finds the table. `jcamp` and `refractiveindex` read the formats that say where theirs is.
For any other, `files` and `rows`, or `workbooks`, give rows of cells, among which `layout` and
`header` find the table and its names. `columns` picks two columns, whose cells `numbers` reads.
`measured` adds the units, which `labels` recognises, and clips the noise. `by_angle` and
`optical_constants` read several columns in that way.
"""
