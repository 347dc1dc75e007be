import Checksum (checksum)
import Control.Monad (unless)
import System.Exit (die)

main :: IO ()
main = do
  actual <- checksum "abc"
  unless (actual == 0x024d0127) $ die ("wrong checksum: " ++ show actual)
