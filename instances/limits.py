"""The largest input that schedgap accepts."""

MAX_JOBS = 100_000
MAX_MACHINES = 1_000  # in one stage
MAX_STAGES = 200
MAX_OPERATIONS = 100_000  # jobs × stages
MAX_PAIRS = 5_000_000  # jobs × machines
MAX_SETUP_ROWS = 2_000  # jobs or families in a matrix of setups
MAX_DECIMALS = 9
MAX_TICKS = 10**13  # any time, the sum of all durations and any weight, after scaling to integers
MAX_COST = 2**53  # exact in a float, and a thousand times below the overflow of an int64

MAX_FILE_BYTES = 32 * 2**20
MAX_LAYOUT_BYTES = 8 * 2**20  # a file in one of the benchmark layouts
MAX_ROWS = 110_000  # filled rows of a table, lines of a benchmark file, or objects in JSON
MAX_LINES = 2**20  # of a table, with the empty ones: a full Excel sheet
MAX_COLUMNS = 2_048
MAX_CELLS = 2_500_000  # of a table
MAX_VALUES = 5_500_000  # in JSON
MAX_NESTING = 16  # of JSON brackets
MAX_NAME = 1_000  # characters
MAX_UNPACKED_BYTES = 64 * 2**20  # the contents of an XLSX file
MAX_SHEETS = 100
MAX_SHEET_ROWS = MAX_JOBS + 1  # filled ones
MAX_WORKBOOK_CELLS = 1_500_000
