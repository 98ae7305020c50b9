/** One departure. */
export interface Flight {
  /** The date and time on the airport's clock, as milliseconds since 1970 with no zone. */
  time: number;
  /** The code of the airport that it left. */
  origin: string;
  /** Minutes late. Negative when early. */
  delay: number;
}

/** What the board needs to know of an airport. */
export interface Airport {
  city: string;
}

/** One airport on the board. The figures are of its delayed flights alone. */
export interface BoardLine {
  code: string;
  city: string | undefined;
  flights: number;
  meanDelay: number | undefined;
  worstDelay: number | undefined;
}
