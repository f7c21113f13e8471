"""Write the folder that leaves a secure data centre. Whatever is not known to be safe stays inside."""

from gtrade.replication.export.checker import CONTROL_COLUMNS
from gtrade.replication.export.exhibit import AS_CELLS, IDENTIFIERS, WHOLE, WITHHELD
from gtrade.replication.export.folder import Export, write_export
from gtrade.replication.export.index import INDEX

__all__ = ["AS_CELLS", "CONTROL_COLUMNS", "IDENTIFIERS", "INDEX", "WHOLE", "WITHHELD", "Export", "write_export"]
