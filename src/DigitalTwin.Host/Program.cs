using DigitalTwin.Host.Commands;

return await GridTwinCommand.Create().RunAsync(args);
