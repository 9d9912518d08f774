% Solves the three-link example, and then scores full power against the optimum of many channels. Run fastrate_install.m first.
G = [10.01, 10, 0.01; 0.11, 0.5, 0.06; 1e-5, 1e-6, 0.41];
best = fastrate.solve(G, 'noise', 0.1, 'totalPower', 1);
fprintf('%s: %.6f bit/s/Hz with powers %s\n', best.status, best.objective, mat2str(best.power', 4));

second = fastrate.solve(G, 'noise', 0.1, 'totalPower', 1, 'method', 'dc');
fprintf('%s: %.6f bit/s/Hz with powers %s\n', second.status, second.objective, mat2str(second.power', 4));

% 1,000 instances of 8 links, each with weights of its own.
[H, fields] = fastrate.generate('rayleigh', 8, 'count', 1000, 'seed', 1);
fields.weights = 1 + rand(8, 1000);
optimum = fastrate.solve(H, fields);
mine = fastrate.evaluate(H, ones(8, 1), fields);
fprintf('Full power gets %.0f%% of the optimum\n', 100 * mean(mine.objective ./ optimum.objective));
