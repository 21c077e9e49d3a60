def one_each(problem, limits, seed, spare=0):
    stations, assigned = [], set()
    while len(assigned) < len(problem.times):
        stations.append(problem.available(assigned)[:1])
        assigned.update(stations[-1])
    return stations
