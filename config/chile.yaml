# Chile's annual survey of manufacturing plants (ENIA), 1990 to 1996, as JasmineHao/NormalRegPanelMixture gives it:
#   gtrade run volatility --config config/chile.yaml --panel DATA_KL_EXIM5_2023.xls
# With `exports` and no `destination`, sales at home and sales abroad become two destinations.
volatility:
  tables:
    panel:
      columns: {firm_id: padron, sector: ciiu, sales: rY, exports: rexport}
  sample:
    # ISIC revision 2, whose codes look like those of later revisions but mean other things.
    classification: own
    sector_digits: 3
    manufacturing: [31-39]
