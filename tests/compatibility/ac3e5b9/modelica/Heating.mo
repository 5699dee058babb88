model Heating "A day of a boiler, a collector and a heater on one store, from which a load draws"
  package Water = Modelica.Media.Water.ConstantPropertyLiquidWater;
  package Glycol = Combifmu.Media.PropyleneGlycol40;
  model Vessel = Modelica.Fluid.Sources.Boundary_pT(redeclare replaceable package Medium = Water, p=2e5, nPorts=1);
  inner Modelica.Fluid.System system;

  Combifmu.Tank store(redeclare Combifmu.Presets.Tank.External preset, redeclare package Medium_coil2 = Glycol,
    T_start=318.15, port1_z_in=1, port1_z_out=0.5, port2_z_in=0.1, port2_z_out=0.9,
    sensor1_z_low=0.7, sensor1_z_high=0.7);
  Combifmu.Boiler boiler(fuel_kind=Combifmu.Types.FuelKind.wood, T_set=348.15, T_off=358.15, use_enable_in=true);
  Combifmu.Thermostat thermostat(T_on=323.15, T_off=333.15);
  Combifmu.Pump boilerPump(m_flow_max=0.2);
  Combifmu.Collector collector(redeclare package Medium = Glycol, area=10, T_amb=283.15, G_diffuse=50,
    G_beam=700*max(0, -cos(time/13751)));
  Combifmu.Pump solarPump(redeclare package Medium = Glycol, m_flow_max=0.05, on=time > 28800 and time < 57600);
  Combifmu.ElectricHeater heater(P_max=500, T_set=360);
  Combifmu.HeatLoad load(Q_flow_demand=6000, T_supply=313.15, T_return=303.15);
  Vessel boilerVessel, loadVessel, solarVessel(redeclare package Medium = Glycol);

  output Real E_fuel = boiler.E_fuel;
  output Real E_boiler = boiler.E_water;
  output Real E_solar = collector.E_water;
  output Real E_heater = heater.E_electric;
  output Real E_load = load.E_water;
equation
  connect(store.port_b[1], boilerPump.port_a);
  connect(boilerPump.port_b, boiler.port_a);
  connect(boiler.port_b, store.port_a[1]);
  connect(boilerVessel.ports[1], boilerPump.port_a);
  connect(store.sensor_T[1], thermostat.T);
  connect(thermostat.on, boiler.enable_in);
  connect(thermostat.on, boilerPump.on);

  connect(store.coil_b[2], solarPump.port_a);
  connect(solarPump.port_b, collector.port_a);
  connect(collector.port_b, store.coil_a[2]);
  connect(solarVessel.ports[1], solarPump.port_a);

  connect(store.port_b[2], heater.port_a);
  connect(heater.port_b, load.port_a);
  connect(load.port_b, store.port_a[2]);
  connect(loadVessel.ports[1], heater.port_a);
  annotation(experiment(StopTime=86400, Interval=3600, Tolerance=1e-6));
end Heating;
