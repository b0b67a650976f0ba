function mpc = grid
% A synthetic town: two infeeds and three loads on a ring of four buses.
mpc.version = '2';
mpc.baseMVA = 100;

% bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
    1  3   0   0  0  0  1  1  0  110  1  1.1  0.9;
    2  1  40  10  0  0  1  1  0  110  1  1.1  0.9;
    3  2  25   5  0  0  1  1  0  110  1  1.1  0.9;
    5  1  30   8  0  0  1  1  0  110  1  1.1  0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
    1  30  0  Inf  -Inf  1  100  1  60  0;
    1  30  0  Inf  -Inf  1  100  1  60  0;
    3  35  0   40   -40  1  100  1  50  0;
];

% from to r x b rateA rateB rateC tap shift status
mpc.branch = [
    1  2  0.01  0.06  0  80  0  0  0  0  1;
    2  3  0.02  0.09  0  60  0  0  0  0  1;
    3  5  0.02  0.08  0  60  0  0  0  0  1;
    5  1  0.01  0.05  0  80  0  0  0  0  1;
];
