# Every gtrade setting. Keep the lines that you change and pass the file with --config.
# Paths are relative to this file. On Windows, write them with / or in 'single quotes'.

# Seed of every random draw.
seed: 0

# The world input-output table.
world:
  # World table in any supported layout, or wiod2013:YEAR to download one. Left out, it is synthetic.
  file: null
  # The year to take, if the file holds several.
  year: null
  # The country whose firms are in the model.
  home: "FRA"
  # Sector list of a tidy table whose codes are your own: code, tradable, and optionally more.
  sectors: null
  # Table of `code` and `group` that merges countries. The code * stands for all others but home.
  country_map: null
  # Table of `code` and `group` that merges sectors.
  sector_map: null
  # Folder for downloaded tables. Left out, it is your user's cache folder.
  cache: null
  # Address to download from, in place of the public one.
  mirror: null
  # How to read one table. Whatever is left empty is detected.
  table:
    # File name or pattern, such as customs_*.dta, if it differs from the table's name.
    file: null
    # The file's own column names, as in {firm_id: siren}.
    columns: {}
    # Text encoding, such as latin-1.
    encoding: null
    # The character between cells, or tab.
    separator: null
    # The decimal mark.
    decimal: null
    # The sheet of a workbook, or the object in an R file.
    sheet: null
    # Whether 007 and 7 are one firm (ignore) or two (keep). Needed only if one file holds both.
    leading_zeros: null

# The home country's firms and their customs records.
firms:
  # Folder with the tables firms, exports and imports. Left out, firms are synthetic.
  folder: null
  # The year to take, if the tables hold several. Left out, it is the world table's.
  year: null
  # What the `sector` codes are: auto, table (the world table's codes), position (1 for its first sector),
  # isic3, nace1, naf1, isic4, nace2 or naf2.
  classification: "auto"
  # Concordance from HS or CN products to ISIC or CPA, as WITS or Eurostat gives it. Needed for `product`.
  concordance: null
  # Table of `code` and `group` that sends activity codes to the table's sectors, ahead of any classification.
  activity_map: null
  # How to read the tables in the folder of firms.
  tables:
    firms:
      file: null
      columns: {}
      encoding: null
      separator: null
      decimal: null
      sheet: null
      leading_zeros: null
    exports:
      file: null
      columns: {}
      encoding: null
      separator: null
      decimal: null
      sheet: null
      leading_zeros: null
    imports:
      file: null
      columns: {}
      encoding: null
      separator: null
      decimal: null
      sheet: null
      leading_zeros: null

# The synthetic world and firms.
synthetic:
  # Number of firms.
  firms: 417657

# Foreign Shocks as Granular Fluctuations.
shocks:
  # world-tfp (productivity abroad), world-demand (foreign taste for home's goods) or tfp:COUNTRY.
  shock: "world-tfp"
  # Size of the shock: 0.1 is 10%.
  size: 0.1
  # Firms as in the data, equal firms in each sector, or the world table alone.
  model: "baseline"
  # Elasticity of substitution between firms.
  rho: 3.0
  # Elasticity of substitution between origins, in final demand.
  sigma: 1.5
  # Elasticity of substitution between inputs.
  eta: 1.0
  # Elasticity of substitution between labour and inputs.
  phi: 1.0
  # Elasticity of labour supply.
  frisch: 0.5
  # Weigh firms in GDP by their value added in the data (observed) or in the calibrated model (model).
  gdp_weights: "observed"
  # Whether home's households buy imports through its own firms (domestic) or directly (direct).
  final_imports: "domestic"

# Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014).
volatility:

# Granular Comparative Advantage (Gaubert and Itskhoki 2016).
advantage:

# Trade and Domestic Production Networks (Tintelnot, Kikkawa, Mogstad and Dhyne).
network:

# Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018).
matching:

# What `gtrade run estimate` estimates.
estimate:
  # The model to estimate.
  model: "advantage"
  # File of moments to match, in place of the model's own setting.
  moments: null

# What `gtrade export` suppresses. The defaults are the French rule.
export:
  # The fewest firms that a cell may hold.
  min_firms: 3
  # No firm may make up this share of a cell, or more.
  max_top_share: 0.85
  # Round whatever comes from firms' records to this many digits.
  significant_digits: null
