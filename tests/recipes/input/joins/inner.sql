select *   from a
  join b
